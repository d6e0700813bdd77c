# The demo company's production cluster: the fields of `kubectl get -o yaml` that Portico reads.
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
metadata: { name: data, labels: { team: data } }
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
    shoehorn.dev/slackChannel: '#payments-prod'
    shoehorn.dev/entityFile: .shoehorn/manifest.yml
spec:
  replicas: 6
  template: { spec: { containers: [{ name: app, image: 'images.acme.example/payments-service:v4.12.0' }] } }
status: { replicas: 6, updatedReplicas: 6, readyReplicas: 6, availableReplicas: 6 }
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
  replicas: 3
  template: { spec: { containers: [{ name: app, image: 'images.acme.example/ledger:v2.3.1' }] } }
status: { replicas: 3, updatedReplicas: 3, readyReplicas: 3, availableReplicas: 3 }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: fraud-scoring
  namespace: payments
spec:
  replicas: 4
  template: { spec: { containers: [{ name: app, image: 'images.acme.example/fraud-scoring:v1.9.4' }] } }
status: { replicas: 4, updatedReplicas: 4, readyReplicas: 3, availableReplicas: 3 }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: refunds-worker
  namespace: payments
spec:
  replicas: 2
  template: { spec: { containers: [{ name: app, image: 'images.acme.example/refunds-worker:v0.22.0' }] } }
status: { replicas: 2, updatedReplicas: 2, readyReplicas: 2, availableReplicas: 2 }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: checkout-service
  namespace: checkout
  annotations:
    argocd.argoproj.io/tracking-id: checkout-service:apps/Deployment:checkout/checkout-service
spec:
  replicas: 8
  template: { spec: { containers: [{ name: app, image: 'images.acme.example/checkout-service:v7.1.2' }] } }
status: { replicas: 8, updatedReplicas: 8, readyReplicas: 8, availableReplicas: 8 }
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
  replicas: 4
  template: { spec: { containers: [{ name: app, image: 'images.acme.example/orders-service:v3.8.0' }] } }
status: { replicas: 4, updatedReplicas: 4, readyReplicas: 4, availableReplicas: 4 }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: cart-service
  namespace: checkout
spec:
  replicas: 4
  template: { spec: { containers: [{ name: app, image: 'images.acme.example/cart-service:v2.14.3' }] } }
status: { replicas: 4, updatedReplicas: 4, readyReplicas: 4, availableReplicas: 4 }
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: cart-cache
  namespace: checkout
spec:
  replicas: 3
  template: { spec: { containers: [{ name: app, image: 'redis:7.4.1' }] } }
status: { replicas: 3, updatedReplicas: 3, readyReplicas: 3, availableReplicas: 3 }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: storefront-web
  namespace: storefront
spec:
  replicas: 10
  template: { spec: { containers: [{ name: app, image: 'images.acme.example/storefront-web:v18.4.0' }] } }
status: { replicas: 10, updatedReplicas: 10, readyReplicas: 10, availableReplicas: 10 }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: search-service
  namespace: storefront
spec:
  replicas: 3
  template: { spec: { containers: [{ name: app, image: 'images.acme.example/search-service:v1.31.0' }] } }
status: { replicas: 3, updatedReplicas: 3, readyReplicas: 3, availableReplicas: 3 }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: image-resizer
  namespace: storefront
  annotations:
    shoehorn.dev/description: Resizes product photos as they are requested.
    shoehorn.dev/tags: images,edge
    shoehorn.dev/tier: bronze
    shoehorn.dev/lifecycle: production
spec:
  replicas: 2
  template: { spec: { containers: [{ name: app, image: 'images.acme.example/image-resizer:v0.6.2' }] } }
status: { replicas: 2, updatedReplicas: 2, readyReplicas: 2, availableReplicas: 2 }
---
apiVersion: batch/v1
kind: CronJob
metadata:
  name: warehouse-loader
  namespace: data
spec:
  schedule: '15 2 * * *'
  jobTemplate:
    spec:
      template:
        { spec: { containers: [{ name: app, image: 'images.acme.example/warehouse-loader:v5.0.1' }] } }
status: {}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: identity-service
  namespace: platform
spec:
  replicas: 5
  template: { spec: { containers: [{ name: app, image: 'images.acme.example/identity-service:v6.2.0' }] } }
status: { replicas: 5, updatedReplicas: 5, readyReplicas: 5, availableReplicas: 5 }
---
apiVersion: apps/v1
kind: DaemonSet
metadata:
  name: log-shipper
  namespace: platform
spec:
  template: { spec: { containers: [{ name: app, image: 'fluent/fluent-bit:3.2.4' }] } }
status: { desiredNumberScheduled: 12, updatedNumberScheduled: 12, numberReady: 12, numberAvailable: 12 }
