import { afterAll, expect, it } from 'vitest';
import { createSecretManager } from '../../../shared/platform/google/secret-manager.ts';
import { secretsContract } from '../../ports/secrets-contract.ts';
import { refusal } from '../support/grpc-server.ts';
import { startSecretManager } from '../support/secret-manager-server.ts';

const projectId = 'demo-secrets';
const server = await startSecretManager(projectId);
const source = createSecretManager({ projectId, emulatorHost: server.host });
afterAll(() => server.close());

secretsContract(async () => {
  server.secrets.clear();
  return { source, set: (name, value) => server.secrets.set(name, value) };
});

it('takes a disabled version for no value, and an outage for an outage', async () => {
  server.secrets.set('disabled', refusal('FAILED_PRECONDITION', 'The version is in DISABLED state.'));
  server.secrets.set('broken', refusal('INTERNAL', 'Something broke.'));
  expect(await source.read('disabled')).toBeUndefined();
  await expect(source.read('broken')).rejects.toThrow('Something broke');
});

it('says how to get access to a secret that is denied', async () => {
  server.secrets.set('pager', refusal('PERMISSION_DENIED', 'Permission denied.'));
  await expect(source.read('pager')).rejects.toThrow(/may not read the secret "pager".*extra_secrets/);
});
