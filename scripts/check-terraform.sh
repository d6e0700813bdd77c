#!/bin/sh
# Checks the layout of terraform/, validates it and runs its tests. The providers are mocked, so no cloud is touched.
set -eu
cd "$(dirname "$0")/.."

if ! command -v terraform >/dev/null 2>&1; then
  echo "*** SKIPPED: the Terraform checks, because terraform is not installed ***" >&2
  exit 0
fi

# Where this optional checker is beside the repository, it has the providers' schemas, and nothing is downloaded.
checker=../shared/terraform-check/run
if [ -x "$checker" ]; then exec "$checker" terraform; fi

# A folder of its own, so that the checkout's backend and state are left alone.
TF_DATA_DIR=$(mktemp -d)
export TF_DATA_DIR
trap 'rm -rf "$TF_DATA_DIR"' EXIT
cd terraform
terraform fmt -check -recursive
terraform init -backend=false -input=false
terraform validate
terraform test
