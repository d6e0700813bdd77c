import { CommandError, EXIT } from '../../cli/failure.ts';
import { readConfigFile } from '../../cli/serve/config-file.ts';
import { getSecretReaders } from './secret-readers.ts';

const refuse = (message: string) => new CommandError(message, EXIT.invalidInput);

function parseSiteAddress(publicUrl: string): { site_id: string } | { domain: string } {
  const { protocol, port, hostname } = new URL(publicUrl);
  if (protocol !== 'https:' || port || hostname.endsWith('.firebaseapp.com')) {
    throw refuse(
      `public_url is ${publicUrl}. Make it https://SITE.web.app or https://YOUR-DOMAIN, or leave it out.`,
    );
  }
  const site = /^(.+)\.web\.app$/.exec(hostname)?.[1];
  return site ? { site_id: site } : { domain: hostname };
}

/** Checks portico.yaml, and gives the Terraform variables that follow from it. */
export async function loadTerraformVariables(projectId: string, configFile: string) {
  if (!/^[a-z][a-z0-9-]{4,28}[a-z0-9]$/.test(projectId)) {
    throw refuse(`--project must be a project's id, such as acme-portico, not "${projectId}"`);
  }
  const settings = await readConfigFile(configFile, { public_url: `https://${projectId}.web.app` });
  return {
    project_id: projectId,
    ...parseSiteAddress(settings.public_url),
    settings,
    secret_readers: getSecretReaders(settings),
  };
}
