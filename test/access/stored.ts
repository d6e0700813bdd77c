import { listDeclaredCollections } from '../../shared/platform/store/collection.ts';
import { decodeBody } from '../../shared/platform/store/record.ts';
import type { Portico } from '../support/portico.ts';

/** Every document of these tenants, and those of the installation's collections that belong to them. */
export async function storedBy({ platform }: Portico, ...tenants: string[]) {
  const stored: Record<string, unknown> = {};
  for (const { name, global } of listDeclaredCollections()) {
    for (const tenant of tenants) {
      const location = { tenant: global ? null : tenant, collection: name };
      for (const record of await platform.driver.query(location, { equal: {}, limit: 10_000 })) {
        const document = decodeBody<{ tenant?: string }>(record);
        const owner = name === 'organizations' ? record.id : document?.tenant;
        if (!global || owner === tenant) stored[`${tenant}/${name}/${record.id}`] = document;
      }
    }
  }
  return stored;
}
