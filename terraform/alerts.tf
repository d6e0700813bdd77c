resource "google_monitoring_notification_channel" "email" {
  for_each = var.alert_emails

  display_name = "Portico: ${each.key}"
  type         = "email"
  labels       = { email_address = each.key }
  depends_on   = [time_sleep.apis]
}

resource "google_monitoring_alert_policy" "dead_letters" {
  display_name          = "Portico: a message could not be delivered"
  combiner              = "OR"
  notification_channels = [for channel in google_monitoring_notification_channel.email : channel.name]

  conditions {
    display_name = "Dead letters"

    condition_threshold {
      filter          = "${local.subscriptions} AND metric.type=\"pubsub.googleapis.com/subscription/dead_letter_message_count\""
      comparison      = "COMPARISON_GT"
      threshold_value = 0
      duration        = "0s"

      aggregations {
        alignment_period   = "300s"
        per_series_aligner = "ALIGN_SUM"
      }
    }
  }

  alert_strategy {
    auto_close = "3600s"
  }

  documentation {
    mime_type = "text/markdown"
    content   = "A worker kept refusing a message. No job is lost: the sweep sends it again. Read the worker's log and run `portico doctor`."
  }

  depends_on = [google_pubsub_subscription.worker]
}

resource "google_monitoring_alert_policy" "errors" {
  display_name          = "Portico: a function logged an error"
  combiner              = "OR"
  notification_channels = [for channel in google_monitoring_notification_channel.email : channel.name]

  conditions {
    display_name = "Errors"

    condition_matched_log {
      filter = "resource.type=\"cloud_run_revision\" AND resource.labels.service_name=~\"^portico-\" AND severity>=ERROR"
    }
  }

  alert_strategy {
    auto_close = "3600s"

    notification_rate_limit {
      period = "3600s"
    }
  }

  documentation {
    mime_type = "text/markdown"
    content   = "A request or a job failed. The log entry has its request or job id; `portico doctor` checks the settings."
  }

  depends_on = [time_sleep.apis]
}

# Like Firebase's, this API refuses a person's credentials unless the calls are billed to the project.
resource "google_billing_budget" "this" {
  provider = google-beta
  count    = var.monthly_budget == null ? 0 : 1

  billing_account = data.google_project.this.billing_account
  display_name    = "Portico: ${var.project_id}"

  budget_filter {
    projects = ["projects/${data.google_project.this.number}"]
  }

  amount {
    specified_amount {
      units = var.monthly_budget
    }
  }

  threshold_rules {
    threshold_percent = 1
  }

  threshold_rules {
    threshold_percent = 1
    spend_basis       = "FORECASTED_SPEND"
  }

  # A budget takes at most five channels. The billing account's administrators are told in any case.
  dynamic "all_updates_rule" {
    for_each = length(var.alert_emails) > 0 ? [true] : []
    content {
      monitoring_notification_channels = slice(
        [for channel in google_monitoring_notification_channel.email : channel.name], 0, min(5, length(var.alert_emails)),
      )
    }
  }

  depends_on = [time_sleep.apis]
}
