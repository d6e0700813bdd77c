terraform {
  required_providers {
    google = { source = "hashicorp/google" }
  }
}

variable "spec" {
  description = "One function: its size, identity and source."
  type = object({
    name            = string
    region          = string
    private         = bool
    memory_mib      = number
    timeout_seconds = number
    concurrency     = number
    min_instances   = number
    max_instances   = number
    account         = string
    environment     = map(string)
    build_account   = string
    repository      = string
    bucket          = string
    object          = string
    mark            = string
  })
}

resource "google_cloudfunctions2_function" "this" {
  name     = var.spec.name
  location = var.spec.region

  build_config {
    runtime           = "nodejs24"
    entry_point       = "portico"
    service_account   = var.spec.build_account
    docker_repository = var.spec.repository
    # The code comes built.
    environment_variables = { GOOGLE_NODE_RUN_SCRIPTS = "", DEPLOYMENT_MARK = var.spec.mark }

    source {
      storage_source {
        bucket = var.spec.bucket
        object = var.spec.object
      }
    }
  }

  service_config {
    service_account_email = var.spec.account
    ingress_settings      = var.spec.private ? "ALLOW_INTERNAL_ONLY" : "ALLOW_ALL"
    timeout_seconds       = var.spec.timeout_seconds
    available_memory      = var.spec.memory_mib < 1024 ? "${var.spec.memory_mib}Mi" : "${var.spec.memory_mib / 1024}Gi"
    # Concurrency needs a whole CPU, and more than 4 GiB needs two.
    available_cpu                    = var.spec.memory_mib > 4096 ? "2" : "1"
    max_instance_request_concurrency = var.spec.concurrency
    min_instance_count               = var.spec.min_instances
    max_instance_count               = var.spec.max_instances
    all_traffic_on_latest_revision   = true

    environment_variables = merge(var.spec.environment, {
      DEPLOYMENT_MARK = var.spec.mark
      NODE_OPTIONS    = "--max-old-space-size=${var.spec.memory_mib * 3 / 4}"
    })
  }
}

output "function" {
  description = "The deployed function."
  value       = google_cloudfunctions2_function.this
}
