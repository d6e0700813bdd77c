import { notConfigured } from '../errors.ts';
import type { SecretSource } from '../secrets/secrets.ts';
import { buildClientOptions, hasStatus, QUICK_CALL, type GoogleEndpoint } from './grpc.ts';
import { createLazy } from './lazy.ts';

/** Reads the latest version of a secret. */
export function createSecretManager(endpoint: GoogleEndpoint): SecretSource {
  const { projectId } = endpoint;
  const client = createLazy(async () => {
    const { default: sdk } = await import('@google-cloud/secret-manager');
    return new sdk.SecretManagerServiceClient(await buildClientOptions(endpoint));
  });
  return {
    async read(name) {
      if (!/^[\w-]+$/.test(name)) return undefined;
      const request = { name: `projects/${projectId}/secrets/${name}/versions/latest` };
      try {
        const [{ payload }] = await (await client.get()).accessSecretVersion(request, QUICK_CALL);
        return Buffer.from(payload?.data ?? '').toString();
      } catch (error) {
        // The second is the answer for a version that is disabled or destroyed.
        if (hasStatus(error, 'NOT_FOUND') || hasStatus(error, 'FAILED_PRECONDITION')) return undefined;
        if (!hasStatus(error, 'PERMISSION_DENIED')) throw error;
        throw notConfigured(
          `This function may not read the secret "${name}". Refer to it in portico.yaml, or list it in Terraform's extra_secrets, and deploy again.`,
          { cause: error },
        );
      }
    },
    howToSet: (name) => `with: gcloud secrets versions add ${name} --project ${projectId} --data-file FILE`,
  };
}
