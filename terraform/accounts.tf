# Every service account, and every role that anyone is given.

locals {
  account_purposes = merge(
    { for name in keys(local.functions) : name => "Runs Portico's ${name} function" },
    { build = "Builds Portico's functions", invoker = "Calls Portico's workers for Pub/Sub and Cloud Tasks" },
  )
  # Not the resource's own attribute, so that a first plan already shows who gets what.
  email = {
    for name, account in google_service_account.this :
    name => "${account.account_id}@${var.project_id}.iam.gserviceaccount.com"
  }
  member       = { for name, email in local.email : name => "serviceAccount:${email}" }
  agent_member = { for name, agent in google_project_service_identity.agent : name => "serviceAccount:${agent.email}" }

  project_grants = concat(
    [for name in keys(local.functions) : [name, "roles/datastore.user"]],
    # The build reads the source from a copy, in a bucket that Cloud Functions makes for itself.
    [["build", "roles/logging.logWriter"], ["build", "roles/storage.objectViewer"]],
  )
  secret_grants = toset(flatten([
    for secrets in [var.secret_readers, var.extra_secrets] : [
      for secret, readers in secrets : [for reader in readers : { secret = secret, reader = reader }]
    ]
  ]))
}

resource "google_service_account" "this" {
  for_each = local.account_purposes

  account_id   = "portico-${each.key}"
  display_name = each.value
  depends_on   = [time_sleep.apis]
}

resource "google_project_iam_member" "account" {
  for_each = { for grant in local.project_grants : join(" ", grant) => grant }

  project = var.project_id
  member  = local.member[each.value[0]]
  role    = each.value[1]
}

# An agent that is made on request does not get its role by itself.
resource "google_project_iam_member" "agent" {
  for_each = local.agent_member

  project = var.project_id
  member  = each.value
  role    = "roles/${each.key}.serviceAgent"
}

resource "google_artifact_registry_repository_iam_member" "build" {
  location   = var.region
  repository = google_artifact_registry_repository.images.repository_id
  role       = "roles/artifactregistry.writer"
  member     = local.member.build
}

resource "google_secret_manager_secret_iam_member" "reader" {
  for_each = { for grant in local.secret_grants : "${grant.reader} ${grant.secret}" => grant }

  project   = var.project_id
  secret_id = google_secret_manager_secret.this[each.value.secret].secret_id
  role      = "roles/secretmanager.secretAccessor"
  member    = local.member[each.value.reader]
}

# Any function may enqueue a job for any worker, now or for later.

resource "google_pubsub_topic_iam_member" "publisher" {
  for_each = { for pair in setproduct(keys(local.functions), keys(local.table.workers)) : join(" ", pair) => pair }

  topic  = google_pubsub_topic.worker[each.value[1]].name
  role   = "roles/pubsub.publisher"
  member = local.member[each.value[0]]
}

resource "google_cloud_tasks_queue_iam_member" "enqueuer" {
  for_each = local.functions

  location = var.region
  name     = google_cloud_tasks_queue.delayed.name
  role     = "roles/cloudtasks.enqueuer"
  member   = local.member[each.key]
}

# Whoever creates a task must be allowed to act as the account that the task will call with.
resource "google_service_account_iam_member" "invoker" {
  for_each = merge(
    { for name in keys(local.functions) : name => { member = local.member[name], role = "roles/iam.serviceAccountUser" } },
    {
      cloudtasks = { member = local.agent_member.cloudtasks, role = "roles/iam.serviceAccountUser" }
      pubsub     = { member = local.agent_member.pubsub, role = "roles/iam.serviceAccountTokenCreator" }
    },
  )

  service_account_id = "projects/${var.project_id}/serviceAccounts/${local.email.invoker}"
  role               = each.value.role
  member             = each.value.member
}

# Pub/Sub moves a dead letter as its own agent, which must read the one side and write the other.

resource "google_pubsub_subscription_iam_member" "dead_letter_source" {
  for_each = local.table.workers

  subscription = google_pubsub_subscription.worker[each.key].name
  role         = "roles/pubsub.subscriber"
  member       = local.agent_member.pubsub
}

resource "google_pubsub_topic_iam_member" "dead_letter_target" {
  topic  = google_pubsub_topic.dead_letters.name
  role   = "roles/pubsub.publisher"
  member = local.agent_member.pubsub
}

# Calls are checked by the Cloud Run service behind a function, so the role is granted there.

resource "google_cloud_run_service_iam_member" "worker" {
  for_each = local.table.workers

  location = var.region
  service  = local.deployed[each.key].name
  role     = "roles/run.invoker"
  member   = local.member.invoker
}

# Hosting calls without credentials. Portico itself authenticates every route.
resource "google_cloud_run_service_iam_member" "public" {
  for_each = toset(var.grant_public_invoker ? keys(local.table.https) : [])

  location = var.region
  service  = local.deployed[each.key].name
  role     = "roles/run.invoker"
  member   = "allUsers"
}

# A new grant takes a while to work, and a build that starts sooner fails.
resource "time_sleep" "grants" {
  create_duration = "120s"

  depends_on = [
    google_artifact_registry_repository_iam_member.build,
    google_cloud_tasks_queue_iam_member.enqueuer,
    google_project_iam_member.account,
    google_project_iam_member.agent,
    google_pubsub_topic_iam_member.publisher,
    google_secret_manager_secret_iam_member.reader,
    google_service_account_iam_member.invoker,
  ]
}
