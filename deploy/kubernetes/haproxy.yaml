# The proxies, and the Service that clients use.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: vertexd-haproxy
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: vertexd-haproxy}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    metadata:
      labels: {app.kubernetes.io/name: vertexd-haproxy}
    spec:
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 50
      securityContext:
        runAsNonRoot: true
        # The image names its user, and runAsNonRoot needs a number.
        runAsUser: 99
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: vertexd-haproxy}
      containers:
        - name: haproxy
          # Before 3.0, two proxies would hash an asset to different replicas.
          image: haproxy:3.0
          ports:
            - {name: http, containerPort: 8080}
            - {name: metrics, containerPort: 8404}
          env:
            - {name: PROXY_METRICS, value: ":8404"}
            - name: NAMESPACE
              valueFrom:
                fieldRef: {fieldPath: metadata.namespace}
            # In full, because HAProxy's resolver has no search list.
            - name: PROXY_REPLICAS
              value: vertexd-replicas.$(NAMESPACE).svc.cluster.local:8080
          resources:
            requests: {cpu: 250m, memory: 512Mi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            tcpSocket: {port: http}
          lifecycle:
            # It serves on until the Service has stopped sending it clients.
            preStop:
              exec: {command: [sleep, "5"]}
          volumeMounts:
            - {name: config, mountPath: /usr/local/etc/haproxy, readOnly: true}
      volumes:
        - name: config
          configMap: {name: vertexd-haproxy}
---
apiVersion: v1
kind: Service
metadata:
  name: vertexd
spec:
  selector: {app.kubernetes.io/name: vertexd-haproxy}
  ports:
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: vertexd-haproxy
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: vertexd-haproxy}
