locals {
  environment = {
    NODE_ENV = "production"
    # Cloud Functions adds this one by itself, which would show as a change in every plan.
    LOG_EXECUTION_ID    = "true"
    PORTICO_PROJECT     = var.project_id
    PORTICO_CONFIG      = jsonencode(merge(var.settings, { public_url = local.public_url }))
    PORTICO_WORKERS     = jsonencode(local.workers)
    PORTICO_TASKS_QUEUE = "projects/${var.project_id}/locations/${var.region}/queues/${google_cloud_tasks_queue.delayed.name}"
    PORTICO_INVOKER     = local.email.invoker
    RESTART_MARKER      = var.restart_marker
  }

  # length() counts characters, so bytes are counted through base64. The 256 are for the variables added later.
  environment_bytes = 256 + length(base64encode(join("", concat(keys(local.environment), values(local.environment))))) * 3 / 4

  # A failed update leaves the new source in the state, and a refresh does not correct it. Variables are read back,
  # so this one makes the next plan try again, and tells npm run deploy what is live.
  deployment_marks = {
    for name, object in google_storage_bucket_object.source : name => sha256(jsonencode([object.name, local.environment]))
  }

  specs = {
    for name, size in local.functions : name => merge(
      { min_instances = 0 },
      size,
      { for key, value in try(var.sizes[name], {}) : key => value if value != null },
      {
        name            = "portico-${name}"
        region          = var.region
        private         = contains(keys(local.table.workers), name)
        timeout_seconds = local.table.timeout_seconds[contains(keys(local.table.workers), name) ? "workers" : "https"]
        account         = local.email[name]
        environment     = local.environment
        build_account   = "projects/${var.project_id}/serviceAccounts/${local.email.build}"
        repository      = "projects/${var.project_id}/locations/${var.region}/repositories/${google_artifact_registry_repository.images.repository_id}"
        bucket          = google_storage_bucket.source.name
        object          = google_storage_bucket_object.source[name].name
        mark            = local.deployment_marks[name]
      },
    )
  }

  deployed = merge({ auth = module.first_function.function }, { for name, each in module.function : name => each.function })
}

resource "google_storage_bucket" "source" {
  name                        = "${var.project_id}-portico-source"
  location                    = var.region
  uniform_bucket_level_access = true
  public_access_prevention    = "enforced"
  force_destroy               = true

  depends_on = [time_sleep.apis]
}

data "archive_file" "source" {
  for_each = local.functions

  type             = "zip"
  source_dir       = "${path.module}/../dist/functions/${each.key}"
  output_path      = "${path.module}/../dist/archives/${each.key}.zip"
  output_file_mode = "0644"
}

# Named by content, so that a function is built again exactly when its code has changed.
resource "google_storage_bucket_object" "source" {
  for_each = local.functions

  bucket = google_storage_bucket.source.name
  name   = "${each.key}-${data.archive_file.source[each.key].output_sha256}.zip"
  source = data.archive_file.source[each.key].output_path

  lifecycle {
    create_before_destroy = true
  }
}

resource "google_artifact_registry_repository" "images" {
  repository_id          = "portico"
  location               = var.region
  format                 = "DOCKER"
  cleanup_policy_dry_run = false

  cleanup_policies {
    id     = "delete-after-a-week"
    action = "DELETE"
    condition {
      older_than = "604800s"
    }
  }

  cleanup_policies {
    id     = "keep-the-latest"
    action = "KEEP"
    most_recent_versions {
      keep_count = 1
    }
  }

  depends_on = [time_sleep.apis]
}

# A region's first function makes a staging bucket, and functions created at the same moment fail over it.
# Indexes come before the code that needs them.
module "first_function" {
  source = "./modules/function"
  spec   = local.specs.auth

  depends_on = [time_sleep.grants, google_firestore_index.composite, google_firestore_field.exempt]
}

module "function" {
  source   = "./modules/function"
  for_each = setsubtract(keys(local.functions), ["auth"])
  spec     = local.specs[each.key]

  depends_on = [module.first_function]
}
