# kubectl apply -k deploy
# This file is not in kubernetes/, because kustomize reads nothing above its own folder.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - kubernetes/vertexd.yaml
  - kubernetes/haproxy.yaml

configMapGenerator:
  - name: vertexd-haproxy
    files: [haproxy.cfg]

# Name the image that you have built and pushed.
images:
  - name: vertexd
    newName: vertexd
    newTag: latest
