terraform {
  required_version = ">= 1.9"

  required_providers {
    google      = { source = "hashicorp/google", version = "~> 6.50" }
    google-beta = { source = "hashicorp/google-beta", version = "~> 6.50" }
    archive     = { source = "hashicorp/archive", version = "~> 2.7" }
    time        = { source = "hashicorp/time", version = "~> 0.13" }
  }
}

provider "google" {
  project = var.project_id
  region  = var.region

  # A project may create about five service accounts a minute, and a 429 is retried only for this long.
  request_timeout = "10m"
}

# Firebase's APIs refuse a person's credentials unless the calls are billed to the project.
provider "google-beta" {
  project               = var.project_id
  region                = var.region
  billing_project       = var.project_id
  user_project_override = true
}
