# Copy this file to portico.yaml, change the values marked "Yours", and run `portico serve`.
# docs/configure.md lists every key. No secret goes in this file: `{ key: … }` names one.
#
# `portico serve` reads secrets from the JSON file .portico/data/secrets/portico:
#
#   { "oidc_client_secret": "…", "github_app_private_key": "…", "github_webhook_secret": "…" }

# Yours: the address that people open. On Google Cloud, leave it out to get PROJECT.web.app.
public_url: http://127.0.0.1:8080

# Register a web application at your OpenID provider, with the redirect URI
# <public_url>/api/v1/auth/callback. See docs/sign-in.md.
auth:
  issuer: https://login.example.com # Yours
  client_id: portico # Yours
  client_secret: { key: oidc_client_secret }
  admin_groups: [portico-admins] # Yours: the first admin must be in one of these
  role_mappings:
    platform-leads: platform-engineer
    engineering: developer
  default_role: viewer # Without this, people in none of these groups are refused
  # Everyone whom the provider signs in gets that role. Limit it with allowed_domains or required_claims.

# Create a GitHub App and install it in each organization. See docs/github.md.
github:
  api_url: https://api.github.com # Enterprise Server has /api/v3 after its host
  organizations: [acme] # Yours
  app: # Or, in place of the App, `token: { key: github_token }`
    id: 12345 # Yours
    private_key: { key: github_app_private_key }
  webhook_secret: { key: github_webhook_secret }
  crawl:
    exclude: [] # Every viewer can read what is crawled, so list what must stay private: [hr-*]

# The rest is optional. To use a section, remove the # from its lines.

# People and teams from Okta. See docs/people.md.
#directory:
#  domain: acme.okta.com
#  api_token: { key: okta_api_token }

# Only molds in trusted repositories may use secrets or call other systems. See docs/molds.md.
#forge:
#  trusted_repositories: [acme/platform-molds]
#  allowed_hosts: [api.pagerduty.com]
#  secrets:
#    PAGER_TOKEN: { key: pager_token }

# Keeps the catalog and a repository in step, both ways. See docs/gitops.md.
#gitops:
#  repository: acme/catalog
#  pull_interval: 15m

# Owners for Kubernetes namespaces that have no `team` label. See docs/kubernetes.md.
#kubernetes:
#  namespace_teams: { billing: payments }

# Plugins run with all of Portico's rights. See docs/plugins.md.
#plugins:
#  - ./plugins/costs

# Sends traces to an OpenTelemetry collector. See docs/operations.md.
#telemetry:
#  otlp_endpoint: https://otel.example.com:4318
