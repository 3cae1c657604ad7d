# The replicas. Clients reach them through haproxy.yaml, which keeps an asset on one of them.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: vertexd
spec:
  # No `replicas`: the autoscaler owns that number.
  selector:
    matchLabels: {app.kubernetes.io/name: vertexd}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  # Cluster DNS may cache for 30 s, and the proxy must know a new pod before an old one goes.
  minReadySeconds: 35
  template:
    metadata:
      labels: {app.kubernetes.io/name: vertexd}
    spec:
      automountServiceAccountToken: false
      # The links would be variables named VERTEXD_*, like the daemon's settings.
      enableServiceLinks: false
      # The drain's grace, one job's time, and its reply.
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: vertexd}
      containers:
        - name: vertexd
          image: vertexd
          ports:
            - {name: http, containerPort: 8080}
          env:
            - {name: VERTEXD_DRAIN_GRACE_MS, value: "5000"}
            - {name: VERTEXD_WORKER_MEMORY_MB, value: "1536"}
            - {name: VERTEXD_MAX_INFLIGHT_MB, value: "512"}
            - {name: VERTEXD_LOG_FORMAT, value: json}
          envFrom:
            # For VERTEXD_TOKEN and VERTEXD_SIGNING_KEY.
            - secretRef: {name: vertexd, optional: true}
          # The CPU limit sets the number of workers; without it, all of the node's CPUs would.
          resources:
            requests: {cpu: "2", memory: 2Gi}
            limits: {cpu: "2", memory: 5Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          startupProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 1
            failureThreshold: 60
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
---
# Headless, so that the name has an address for each ready pod.
apiVersion: v1
kind: Service
metadata:
  name: vertexd-replicas
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: vertexd}
  ports:
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: vertexd
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: vertexd}
  minReplicas: 3
  # haproxy.cfg has room for 32, and a rollout needs some of it.
  maxReplicas: 24
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
  behavior:
    # Slowly, as a pod takes its assets with it.
    scaleDown:
      stabilizationWindowSeconds: 600
      policies:
        - {type: Pods, value: 1, periodSeconds: 120}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: vertexd
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: vertexd}
