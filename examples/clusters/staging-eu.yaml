# The demo company's staging cluster: the fields of `kubectl get -o yaml` that Portico reads.
apiVersion: v1
kind: Namespace
metadata: { name: payments, labels: { team: payments } }
---
apiVersion: v1
kind: Namespace
metadata: { name: checkout, labels: { team: checkout } }
---
apiVersion: v1
kind: Namespace
metadata: { name: storefront, labels: { team: storefront } }
---
apiVersion: v1
kind: Namespace
metadata: { name: platform, labels: { team: platform } }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: payments-service
  namespace: payments
  annotations:
    argocd.argoproj.io/tracking-id: payments-service:apps/Deployment:payments/payments-service
    shoehorn.dev/tier: silver
    shoehorn.dev/slackChannel: '#payments-staging'
    shoehorn.dev/entityFile: .shoehorn/manifest.yml
spec:
  replicas: 2
  template: { spec: { containers: [{ name: app, image: 'images.acme.example/payments-service:v4.13.0' }] } }
status: { replicas: 2, updatedReplicas: 2, readyReplicas: 2, availableReplicas: 2 }
---
apiVersion: argoproj.io/v1alpha1
kind: Application
metadata: { name: payments-service, namespace: argocd }
spec: { source: { repoURL: 'https://github.com/acme/payments-service.git', path: deploy } }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: ledger
  namespace: payments
spec:
  replicas: 1
  template: { spec: { containers: [{ name: app, image: 'images.acme.example/ledger:v2.3.1' }] } }
status: { replicas: 1, updatedReplicas: 1, readyReplicas: 1, availableReplicas: 1 }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: fraud-scoring
  namespace: payments
spec:
  replicas: 1
  template: { spec: { containers: [{ name: app, image: 'images.acme.example/fraud-scoring:v1.10.0' }] } }
status: { replicas: 1, updatedReplicas: 1, readyReplicas: 0, availableReplicas: 0 }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: checkout-service
  namespace: checkout
  annotations:
    argocd.argoproj.io/tracking-id: checkout-service:apps/Deployment:checkout/checkout-service
spec:
  replicas: 2
  template: { spec: { containers: [{ name: app, image: 'images.acme.example/checkout-service:v7.2.0' }] } }
status: { replicas: 2, updatedReplicas: 2, readyReplicas: 2, availableReplicas: 2 }
---
apiVersion: argoproj.io/v1alpha1
kind: Application
metadata: { name: checkout-service, namespace: argocd }
spec: { source: { repoURL: 'https://github.com/acme/checkout-service.git', path: deploy } }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: orders-service
  namespace: checkout
spec:
  replicas: 1
  template: { spec: { containers: [{ name: app, image: 'images.acme.example/orders-service:v3.8.0' }] } }
status: { replicas: 1, updatedReplicas: 1, readyReplicas: 1, availableReplicas: 1 }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: cart-service
  namespace: checkout
spec:
  replicas: 1
  template: { spec: { containers: [{ name: app, image: 'images.acme.example/cart-service:v2.15.0' }] } }
status: { replicas: 1, updatedReplicas: 1, readyReplicas: 1, availableReplicas: 1 }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: storefront-web
  namespace: storefront
spec:
  replicas: 2
  template: { spec: { containers: [{ name: app, image: 'images.acme.example/storefront-web:v18.5.0' }] } }
status: { replicas: 2, updatedReplicas: 2, readyReplicas: 2, availableReplicas: 2 }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: search-service
  namespace: storefront
spec:
  replicas: 1
  template: { spec: { containers: [{ name: app, image: 'images.acme.example/search-service:v1.31.0' }] } }
status: { replicas: 1, updatedReplicas: 1, readyReplicas: 1, availableReplicas: 1 }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: identity-service
  namespace: platform
spec:
  replicas: 1
  template: { spec: { containers: [{ name: app, image: 'images.acme.example/identity-service:v6.2.0' }] } }
status: { replicas: 1, updatedReplicas: 1, readyReplicas: 1, availableReplicas: 1 }
---
apiVersion: apps/v1
kind: DaemonSet
metadata:
  name: log-shipper
  namespace: platform
spec:
  template: { spec: { containers: [{ name: app, image: 'fluent/fluent-bit:3.2.4' }] } }
status: { desiredNumberScheduled: 3, updatedNumberScheduled: 3, numberReady: 3, numberAvailable: 3 }
