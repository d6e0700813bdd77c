output "url" {
  description = "Where people open the portal."
  value       = local.public_url
}

output "site_id" {
  description = "The Hosting site."
  value       = google_firebase_hosting_site.this.site_id
}

output "region" {
  description = "The region that Hosting's rewrites must name."
  value       = var.region
}

output "dns_records" {
  description = "What to publish for the domain, if there is one."
  value = try([
    for record in flatten(google_firebase_hosting_custom_domain.this[0].required_dns_updates[0].desired[*].records) :
    "${record.domain_name} ${record.type} ${record.rdata}"
  ], [])
}

output "deployment_marks" {
  description = "The DEPLOYMENT_MARK of each function once it runs this code with these settings."
  value       = local.deployment_marks

  precondition {
    condition     = local.environment_bytes <= 32768
    error_message = "The settings are ${local.environment_bytes - 32768} bytes too long: all of a function's variables must fit in 32 KiB."
  }
}

output "site_url" {
  description = "The Hosting site's own address, which works before the domain does."
  value       = "https://${local.site_id}.web.app"
}

output "grants_public_invoker" {
  description = "If false, npm run deploy turns off the invoker check of the HTTPS functions."
  value       = var.grant_public_invoker
}
