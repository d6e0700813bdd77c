locals {
  table     = jsondecode(file("${path.module}/table.json"))
  functions = merge(local.table.https, local.table.workers)
}

# Read before any API is enabled, because the functions' environment must be known in the plan.
data "google_project" "this" {
  project_id = var.project_id
}

resource "google_project_service" "api" {
  for_each = toset(concat(var.monthly_budget == null ? [] : ["billingbudgets"], [
    "artifactregistry",
    "cloudbuild",
    "cloudfunctions",
    "cloudresourcemanager",
    "cloudscheduler",
    "cloudtasks",
    "firebase",
    "firebasehosting",
    "firebaserules",
    "firestore",
    "iam",
    "iamcredentials",
    "logging",
    "monitoring",
    "pubsub",
    "run",
    "secretmanager",
    "serviceusage",
    "storage",
  ]))

  service            = "${each.key}.googleapis.com"
  disable_on_destroy = false
}

# An API goes on refusing calls for a while after it is enabled.
resource "time_sleep" "apis" {
  create_duration = "60s"
  depends_on      = [google_project_service.api]
}

# Google makes a service's agent at first use, which is too late for a grant to name it.
resource "google_project_service_identity" "agent" {
  provider = google-beta
  for_each = toset(["cloudfunctions", "cloudscheduler", "cloudtasks", "pubsub"])

  service    = "${each.key}.googleapis.com"
  depends_on = [time_sleep.apis]
}

resource "google_firebase_project" "this" {
  provider   = google-beta
  depends_on = [time_sleep.apis]
}
