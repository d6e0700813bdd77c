variable "project_id" {
  description = "A Google Cloud project with billing, for Portico alone."
  type        = string

  validation {
    condition     = can(regex("^[a-z][a-z0-9-]{4,28}[a-z0-9]$", var.project_id))
    error_message = "project_id must be a project's id, such as acme-portico, not its name or number."
  }
}

variable "settings" {
  description = "The content of portico.yaml. Its public_url is replaced by the address of the site or domain."
  type        = any

  validation {
    condition     = can(keys(var.settings))
    error_message = "settings must be an object, as yamldecode(file(\"portico.yaml\")) gives."
  }
}

variable "secret_readers" {
  description = "The secrets to create empty, each with the functions that may read it. npm run deploy works this out."
  type        = map(set(string))

  validation {
    condition     = alltrue([for name in keys(var.secret_readers) : can(regex("^[A-Za-z0-9_-]{1,255}$", name))])
    error_message = "A secret's name may hold only letters, digits, hyphens and underscores."
  }
  validation {
    condition     = alltrue([for readers in var.secret_readers : length(setsubtract(readers, keys(local.functions))) == 0])
    error_message = "Each reader in secret_readers must be a function of table.json."
  }
}

variable "extra_secrets" {
  description = "Secrets that portico.yaml does not refer to, written like secret_readers."
  type        = map(set(string))
  default     = {}

  validation {
    condition     = alltrue([for name in keys(var.extra_secrets) : can(regex("^[A-Za-z0-9_-]{1,255}$", name))])
    error_message = "A secret's name may hold only letters, digits, hyphens and underscores."
  }
  validation {
    condition     = alltrue([for readers in var.extra_secrets : length(setsubtract(readers, keys(local.functions))) == 0])
    error_message = "Each reader in extra_secrets must be a function of table.json."
  }
}

variable "region" {
  description = "Where the functions, queues and database are. The database cannot move afterwards."
  type        = string
  default     = "us-central1"

  validation {
    condition     = can(regex("^[a-z]+-[a-z]+[0-9]+$", var.region))
    error_message = "region must be a region, such as europe-west1, not a zone."
  }
}

variable "site_id" {
  description = "The Hosting site, served at SITE.web.app. By default the project's id."
  type        = string
  default     = null

  validation {
    condition     = var.site_id == null || can(regex("^[a-z0-9]([a-z0-9-]{0,28}[a-z0-9])?$", var.site_id))
    error_message = "site_id must be at most 30 lower-case letters, digits and hyphens."
  }
}

variable "domain" {
  description = "A domain of your own for the portal."
  type        = string
  default     = null

  validation {
    condition     = var.domain == null || can(regex("^([a-z0-9]([a-z0-9-]*[a-z0-9])?\\.)+[a-z][a-z0-9-]+$", var.domain))
    error_message = "domain must be a bare host name in lower case, such as portal.example.com."
  }
}

variable "alert_emails" {
  description = "Who is told of errors and dead letters."
  type        = set(string)
  default     = []

  validation {
    condition     = alltrue([for email in var.alert_emails : can(regex("^[^@ ]+@[^@ ]+$", email))])
    error_message = "Each of alert_emails must be an email address."
  }
}

variable "monthly_budget" {
  description = "A month's spending to be warned of, in the billing account's currency. It stops nothing."
  type        = number
  default     = null

  validation {
    condition     = var.monthly_budget == null || can(regex("^[1-9][0-9]*$", var.monthly_budget))
    error_message = "monthly_budget must be a whole number above 0."
  }
}

variable "backup_days" {
  description = "How long each daily backup is kept."
  type        = number
  default     = 14

  validation {
    condition     = contains(range(1, 99), var.backup_days)
    error_message = "backup_days must be a whole number from 1 to 98."
  }
}

variable "sizes" {
  description = "Changes to the sizes in table.json, by function."
  type = map(object({
    memory_mib    = optional(number)
    concurrency   = optional(number)
    min_instances = optional(number)
    max_instances = optional(number)
  }))
  default = {}

  validation {
    condition     = length(setsubtract(keys(var.sizes), keys(local.functions))) == 0
    error_message = "Each key of sizes must be a function of table.json."
  }
  validation {
    condition     = alltrue([for size in var.sizes : contains([512, 1024, 2048, 4096, 8192], coalesce(size.memory_mib, 512))])
    error_message = "memory_mib must be 512, 1024, 2048, 4096 or 8192."
  }
}

variable "grant_public_invoker" {
  description = "False where an organization policy forbids granting a role to allUsers; see docs/deploy.md."
  type        = bool
  default     = true
}

variable "restart_marker" {
  description = "Any change of this text replaces every running instance, as a restore needs."
  type        = string
  default     = "initial"

  validation {
    condition     = can(regex("^[\\w.:-]{1,64}$", var.restart_marker))
    error_message = "restart_marker must be a short word or a date."
  }
}
