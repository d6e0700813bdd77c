import type { Device } from '../../schemas/people.ts';
import type { Context } from '../platform/context.ts';
import { defineCollection } from '../platform/store/collection.ts';

export interface DeviceRecord extends Device {
  email: string;
}

/** By serial in lower case. They stay out of the replica, since few may see them. */
export const devices = defineCollection<DeviceRecord>()({
  name: 'devices',
  fields: ({ email }) => ({ email }),
  queries: { ofHolder: { equal: ['email'] } },
});

export async function loadDevices(ctx: Context, addresses: readonly string[]): Promise<Device[]> {
  const held = addresses.map((email) => ctx.store.list(devices, 'ofHolder', { equal: { email } }));
  return (await Promise.all(held)).flat().map(({ serial, model }) => ({ serial, model }));
}
