# The Kubernetes agent as an image. Build it from the root of the repository:
#   docker build -f deploy/kubernetes/Dockerfile -t REGISTRY/portico-agent:0.1.0 .

FROM node:24-slim AS build
WORKDIR /portico
COPY package.json package-lock.json tsconfig.json ./
RUN npm ci --include=dev --ignore-scripts
COPY cli cli
COPY functions functions
COPY schemas schemas
COPY scripts scripts
COPY sdk sdk
COPY shared shared
RUN npm run build -- agent

FROM node:24-slim
WORKDIR /portico
COPY --from=build /portico/dist/agent/agent.mjs ./
USER 1000:1000
ENTRYPOINT ["node", "/portico/agent.mjs"]
