import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';
import type { Context } from '../context.ts';
import { notConfigured } from '../errors.ts';

/** The secret from which the key for secret settings is derived. */
export const PLUGIN_KEY_SECRET = 'portico-plugin-key';

const CIPHER = 'aes-256-gcm';
const TAG = { authTagLength: 16 };
const SHORTEST_KEY = 32;

export interface SealedValue {
  iv: string;
  tag: string;
  data: string;
}

/** Each setting of each tenant has a key of its own, so a sealed value is useless anywhere else. */
async function loadKey(ctx: Context, place: string): Promise<Buffer> {
  const material = await ctx.secrets.get({ name: PLUGIN_KEY_SECRET }, "The key for plugins' secret settings");
  if (material.length < SHORTEST_KEY)
    throw notConfigured(
      `The secret "${PLUGIN_KEY_SECRET}" must hold at least ${SHORTEST_KEY} random characters`,
    );
  return Buffer.from(hkdfSync('sha256', material, ctx.tenant, place, 32));
}

export async function seal(ctx: Context, place: string, text: string): Promise<SealedValue> {
  const iv = randomBytes(12);
  const cipher = createCipheriv(CIPHER, await loadKey(ctx, place), iv, TAG);
  const data = Buffer.concat([cipher.update(text, 'utf8'), cipher.final()]).toString('base64');
  return { iv: iv.toString('base64'), tag: cipher.getAuthTag().toString('base64'), data };
}

export async function unseal(ctx: Context, place: string, { iv, tag, data }: SealedValue): Promise<string> {
  const decipher = createDecipheriv(CIPHER, await loadKey(ctx, place), Buffer.from(iv, 'base64'), TAG);
  try {
    decipher.setAuthTag(Buffer.from(tag, 'base64'));
    return Buffer.concat([decipher.update(data, 'base64'), decipher.final()]).toString();
  } catch (cause) {
    throw notConfigured(
      `The plugin setting ${place} was saved under another key. An admin must enter it again.`,
      { cause },
    );
  }
}
