# Values are added with gcloud, so none is ever in the state. Functions read them at run time, not at deploy.
resource "google_secret_manager_secret" "this" {
  for_each = setunion(keys(var.secret_readers), keys(var.extra_secrets))

  secret_id = each.key

  # The database outlives a destroy, and the plugins' settings in it cannot be read without this key.
  deletion_protection = each.key == "portico-plugin-key"

  replication {
    auto {}
  }

  depends_on = [time_sleep.apis]
}
