mock_provider "google" {
  mock_data "google_project" {
    defaults = { number = "123456789012", billing_account = "000000-111111-222222" }
  }
}
mock_provider "google-beta" {}
mock_provider "archive" {}
mock_provider "time" {}

override_resource {
  target = google_project_service_identity.agent["pubsub"]
  values = { email = "pubsub-agent@example.com" }
}

override_resource {
  target = google_project_service_identity.agent["cloudtasks"]
  values = { email = "tasks-agent@example.com" }
}

override_resource {
  target = google_project_service_identity.agent["cloudfunctions"]
  values = { email = "functions-agent@example.com" }
}

override_resource {
  target = google_project_service_identity.agent["cloudscheduler"]
  values = { email = "scheduler-agent@example.com" }
}

variables {
  project_id     = "acme-portal"
  settings       = { public_url = "https://ignored.example.com", log_level = "warn" }
  secret_readers = { portico = ["auth", "admin"], hook = ["webhooks"], portico-plugin-key = [] }
  extra_secrets  = { pager = ["sync"], hook = ["webhooks"] }
  alert_emails   = ["ops@example.com"]
}

# The provider fails the apply of a function whose environment was unknown in the plan.
run "the_first_plan_knows_every_environment" {
  command = plan

  assert {
    condition     = alltrue([for spec in local.specs : jsonencode([spec.environment, spec.mark]) != ""])
    error_message = "A variable depends on a value that is known only after the apply."
  }
}

run "workers_are_private" {
  assert {
    condition = alltrue([
      for name in ["crawler", "mold-runner", "sync"] :
      local.deployed[name].service_config[0].ingress_settings == "ALLOW_INTERNAL_ONLY"
    ])
    error_message = "A worker can be reached from the internet."
  }
  assert {
    condition = toset([for grant in google_cloud_run_service_iam_member.public : grant.service]) == toset([
      "portico-auth", "portico-catalog", "portico-lookup", "portico-forge", "portico-admin", "portico-webhooks",
    ])
    error_message = "Exactly the HTTPS functions must be public."
  }
  assert {
    condition = alltrue([
      for name in keys(google_cloud_run_service_iam_member.public) :
      local.deployed[name].service_config[0].ingress_settings == "ALLOW_ALL"
    ])
    error_message = "Hosting cannot reach an HTTPS function."
  }
  assert {
    condition = toset([for grant in google_cloud_run_service_iam_member.worker : "${grant.service} ${grant.member}"]) == toset([
      for name in ["crawler", "mold-runner", "sync"] :
      "portico-${name} serviceAccount:portico-invoker@acme-portal.iam.gserviceaccount.com"
    ])
    error_message = "Only the invoker may call a worker."
  }
}

run "each_account_has_only_its_roles" {
  assert {
    condition = alltrue([
      for name, function in local.deployed :
      function.service_config[0].service_account_email == "portico-${name}@acme-portal.iam.gserviceaccount.com" &&
      endswith(function.build_config[0].service_account, "/portico-build@acme-portal.iam.gserviceaccount.com")
    ])
    error_message = "Each function must run as its own account, and be built by the build account."
  }
  assert {
    condition = toset([
      for line in concat(
        [for grant in google_project_iam_member.account : "${grant.member} ${grant.role} project"],
        [for grant in google_project_iam_member.agent : "${grant.member} ${grant.role} project"],
        [for grant in [google_artifact_registry_repository_iam_member.build] : "${grant.member} ${grant.role} ${grant.repository}"],
        [for grant in google_secret_manager_secret_iam_member.reader : "${grant.member} ${grant.role} ${grant.secret_id}"],
        [for grant in google_pubsub_topic_iam_member.publisher : "${grant.member} ${grant.role} ${grant.topic}"],
        [for grant in [google_pubsub_topic_iam_member.dead_letter_target] : "${grant.member} ${grant.role} ${grant.topic}"],
        [for grant in google_pubsub_subscription_iam_member.dead_letter_source : "${grant.member} ${grant.role} ${grant.subscription}"],
        [for grant in google_cloud_tasks_queue_iam_member.enqueuer : "${grant.member} ${grant.role} ${grant.name}"],
        [for grant in google_service_account_iam_member.invoker : "${grant.member} ${grant.role} ${basename(grant.service_account_id)}"],
        [for grant in google_cloud_run_service_iam_member.worker : "${grant.member} ${grant.role} ${grant.service}"],
        [for grant in google_cloud_run_service_iam_member.public : "${grant.member} ${grant.role} ${grant.service}"],
      ) : replace(line, "/serviceAccount:|roles.|portico-|@\\S+/", "")
      ]) == toset(flatten([
        [for name in ["auth", "catalog", "lookup", "forge", "admin", "webhooks", "crawler", "mold-runner", "sync"] : [
          "${name} datastore.user project",
          "${name} pubsub.publisher crawler",
          "${name} pubsub.publisher mold-runner",
          "${name} pubsub.publisher sync",
          "${name} cloudtasks.enqueuer delayed",
          "${name} iam.serviceAccountUser invoker",
        ]],
        "auth secretmanager.secretAccessor portico",
        "admin secretmanager.secretAccessor portico",
        "webhooks secretmanager.secretAccessor hook",
        "sync secretmanager.secretAccessor pager",
        "build logging.logWriter project",
        "build storage.objectViewer project",
        "build artifactregistry.writer portico",
        [for name in ["crawler", "mold-runner", "sync"] : ["invoker run.invoker ${name}", "pubsub-agent pubsub.subscriber ${name}"]],
        "functions-agent cloudfunctions.serviceAgent project",
        "scheduler-agent cloudscheduler.serviceAgent project",
        "tasks-agent cloudtasks.serviceAgent project",
        "pubsub-agent pubsub.serviceAgent project",
        "pubsub-agent pubsub.publisher dead-letters",
        "pubsub-agent iam.serviceAccountTokenCreator invoker",
        "tasks-agent iam.serviceAccountUser invoker",
        [for name in ["auth", "catalog", "lookup", "forge", "admin", "webhooks"] : "allUsers run.invoker ${name}"],
    ]))
    error_message = "A role is missing, or one too many is granted."
  }
}

run "each_subscription_has_a_dead_letter" {
  assert {
    condition = length(google_pubsub_subscription.worker) == 3 && alltrue([
      for subscription in google_pubsub_subscription.worker :
      subscription.dead_letter_policy[0].dead_letter_topic == google_pubsub_subscription.dead_letters.topic
    ])
    error_message = "Each worker's dead letters must go to the topic that keeps them."
  }
  assert {
    condition = alltrue([
      for name, subscription in google_pubsub_subscription.worker :
      subscription.push_config[0].push_endpoint == "https://portico-${name}-123456789012.us-central1.run.app" &&
      subscription.push_config[0].oidc_token[0].audience == subscription.push_config[0].push_endpoint &&
      subscription.push_config[0].oidc_token[0].service_account_email == "portico-invoker@acme-portal.iam.gserviceaccount.com" &&
      subscription.ack_deadline_seconds > local.deployed[name].service_config[0].timeout_seconds &&
      subscription.expiration_policy[0].ttl == ""
    ])
    error_message = "A subscription must push to its worker as the invoker, wait for it, and never expire."
  }
  assert {
    condition = alltrue([
      for name, job in google_cloud_scheduler_job.schedule :
      jsondecode(base64decode(job.pubsub_target[0].data)).schedule == name &&
      job.pubsub_target[0].topic_name == google_pubsub_topic.worker[local.table.schedules[name].topic].id
    ])
    error_message = "A schedule must publish its name to its worker's topic."
  }
}

run "data_is_protected" {
  assert {
    condition     = [for name, secret in google_secret_manager_secret.this : name if secret.deletion_protection] == ["portico-plugin-key"]
    error_message = "The key that seals plugins' settings, and no other secret, must outlive a destroy."
  }
  assert {
    condition = (
      google_firestore_database.this.delete_protection_state == "DELETE_PROTECTION_ENABLED" &&
      google_firestore_database.this.point_in_time_recovery_enablement == "POINT_IN_TIME_RECOVERY_ENABLED" &&
      google_firestore_backup_schedule.daily.retention == "1209600s" &&
      google_storage_bucket.source.public_access_prevention == "enforced"
    )
    error_message = "The database needs delete protection, recovery and backups, and the source must be private."
  }
  assert {
    condition = (
      length(google_firestore_index.composite) == length(local.index_file.indexes) &&
      google_firestore_index.composite["jobs: tenant ascending, due_at descending"].fields[1].order == "DESCENDING" &&
      length(google_firestore_field.exempt["jobs.expires_at"].ttl_config) == 1 &&
      length(google_firestore_field.exempt["jobs.body"].ttl_config) == 0 &&
      length(google_firestore_field.exempt["jobs.body"].index_config[0].indexes) == 0
    )
    error_message = "Indexes, exemptions and TTLs must follow firestore.indexes.json."
  }
  assert {
    condition = alltrue([
      for function in local.deployed :
      length(function.service_config[0].secret_environment_variables) + length(function.service_config[0].secret_volumes) == 0
    ])
    error_message = "A function that mounts a secret cannot be deployed before the secret has a value."
  }
}

run "functions_get_the_configuration" {
  assert {
    condition = alltrue([
      for function in local.deployed :
      jsondecode(function.service_config[0].environment_variables.PORTICO_CONFIG) == { public_url = "https://acme-portal.web.app", log_level = "warn" }
    ])
    error_message = "Every function must get the settings, with the site's address."
  }
  assert {
    condition = (
      jsondecode(local.deployed.auth.service_config[0].environment_variables.PORTICO_WORKERS).sync ==
      { topic = "portico-sync", url = google_pubsub_subscription.worker["sync"].push_config[0].push_endpoint }
    )
    error_message = "Functions must know each worker's topic and address."
  }
}

run "a_function_shows_what_it_was_built_from" {
  assert {
    condition = length(toset(values(output.deployment_marks))) == 9 && alltrue([
      for name, function in local.deployed :
      function.build_config[0].environment_variables.DEPLOYMENT_MARK == output.deployment_marks[name] &&
      function.service_config[0].environment_variables.DEPLOYMENT_MARK == output.deployment_marks[name]
    ])
    error_message = "The build and the service must both carry the mark of their own source."
  }
}

run "operators_are_told" {
  assert {
    condition     = length(google_billing_budget.this) == 0 && !contains(keys(google_project_service.api), "billingbudgets")
    error_message = "There must be no budget unless one is asked for."
  }
  assert {
    condition = alltrue([
      for policy in [google_monitoring_alert_policy.dead_letters, google_monitoring_alert_policy.errors] :
      one(policy.notification_channels) == google_monitoring_notification_channel.email["ops@example.com"].name
    ])
    error_message = "Each alert must reach the given addresses."
  }
  assert {
    condition = length(setsubtract(["run", "firestore", "pubsub", "cloudtasks"], [
      for widget in jsondecode(google_monitoring_dashboard.this.dashboard_json).gridLayout.widgets :
      regex("^metric.type=\"(\\w+)", widget.xyChart.dataSets[0].timeSeriesQuery.timeSeriesFilter.filter)[0]
    ])) == 0
    error_message = "The dashboard must chart the functions, the store and both queues."
  }
}

run "options_take_effect" {
  variables {
    domain               = "portal.example.com"
    grant_public_invoker = false
    monthly_budget       = 50
    sizes                = { catalog = { memory_mib = 8192, min_instances = 1 } }
  }

  assert {
    condition = (
      google_billing_budget.this[0].billing_account == "000000-111111-222222" &&
      google_billing_budget.this[0].amount[0].specified_amount[0].units == "50" &&
      one(google_billing_budget.this[0].budget_filter[0].projects) == "projects/123456789012" &&
      one(google_billing_budget.this[0].all_updates_rule[0].monitoring_notification_channels) == google_monitoring_notification_channel.email["ops@example.com"].name
    )
    error_message = "The budget must watch this project alone, and tell the given addresses."
  }
  assert {
    condition     = output.url == "https://portal.example.com" && length(google_firebase_hosting_custom_domain.this) == 1
    error_message = "The domain must become the portal's address."
  }
  assert {
    condition     = length(google_cloud_run_service_iam_member.public) == 0
    error_message = "Nothing may be granted to allUsers."
  }
  assert {
    condition = [
      for key in ["available_memory", "available_cpu", "min_instance_count", "max_instance_count"] :
      tostring(local.deployed.catalog.service_config[0][key])
    ] == ["8Gi", "2", "1", "5"]
    error_message = "A size must change only what it names."
  }
}

run "settings_are_measured_in_bytes" {
  command = plan

  variables {
    settings = { title = join("", [for count in range(1000) : "ééééééééééééééééé"]) }
  }

  expect_failures = [output.deployment_marks]
}

run "the_other_variables_count_too" {
  command = plan

  variables {
    settings = { title = format("%31980s", "") }
  }

  expect_failures = [output.deployment_marks]
}

run "large_settings_fit" {
  command = plan

  variables {
    settings = { title = format("%31000s", "") }
  }
}

run "bad_values_are_refused" {
  command = plan

  variables {
    project_id     = "My Project"
    region         = "us-central1-a"
    site_id        = "my_site"
    domain         = "https://portal.example.com"
    settings       = "portico.yaml"
    secret_readers = { portico = ["nobody"] }
    extra_secrets  = { "a/b" = ["sync"] }
    alert_emails   = ["ops"]
    backup_days    = 99
    sizes          = { catalog = { memory_mib = 100 } }
    restart_marker = ""
    monthly_budget = 0.5
  }

  expect_failures = [
    var.project_id, var.region, var.site_id, var.domain, var.settings, var.secret_readers, var.extra_secrets,
    var.alert_emails, var.backup_days, var.sizes, var.restart_marker, var.monthly_budget,
  ]
}
