import { LRUCache } from 'lru-cache';
import type { SecretRef } from '../../../schemas/common.ts';
import { isMapping, parseJson } from '../../core/values.ts';
import type { Clock } from '../clock.ts';
import { notConfigured } from '../errors.ts';
import { MINUTE } from '../limits/units.ts';

/** Short, so that a rotated secret takes effect with no deploy. */
export const SECRET_CACHE_MS = MINUTE;

/** The secrets port. */
export interface SecretSource {
  /** Undefined when there is no such secret or it has no value yet. */
  read(name: string): Promise<string | undefined>;
  /** Completes "Set it ...", for an operator. */
  howToSet(name: string): string;
}

/** Resolves references. No error from here quotes a value. */
export class Secrets {
  private readonly cache = new LRUCache<string, { text: string; readAt: number }>({ max: 200 });

  constructor(
    private readonly source: SecretSource,
    private readonly defaultName: string,
    private readonly clock: Clock,
  ) {}

  /** Undefined when the secret or its key has no value. */
  async find(ref: SecretRef): Promise<string | undefined> {
    const name = ref.name ?? this.defaultName;
    const text = await this.text(name);
    if (text === undefined || ref.key === undefined) return text;
    const values = parseObject(name, text);
    const value = Object.hasOwn(values, ref.key) ? values[ref.key] : undefined;
    if (value === undefined || value === null || value === '') return undefined;
    return typeof value === 'string' ? value : JSON.stringify(value);
  }

  /** `setting` is the configuration key that holds the reference, named in the error if there is no value. */
  async get(ref: SecretRef, setting: string): Promise<string> {
    const value = await this.find(ref);
    if (value !== undefined) return value;
    const name = ref.name ?? this.defaultName;
    const what = ref.key ? `the key "${ref.key}" of the JSON secret "${name}"` : `the secret "${name}"`;
    throw notConfigured(
      `${setting} refers to ${what}, which has no value. Set it ${this.source.howToSet(name)}.`,
    );
  }

  private async text(name: string): Promise<string | undefined> {
    const cached = this.cache.get(name);
    if (cached && this.clock.now() - cached.readAt < SECRET_CACHE_MS) return cached.text;
    // Editors and `echo` add a byte-order mark or a final newline that is no part of the secret.
    const text = (await this.source.read(name))?.trim() || undefined;
    if (text !== undefined) this.cache.set(name, { text, readAt: this.clock.now() });
    return text;
  }
}

function parseObject(name: string, text: string): Record<string, unknown> {
  const parsed = parseJson(text);
  if (isMapping(parsed)) return parsed;
  throw notConfigured(`The secret "${name}" is read by key, so it must hold a JSON object`);
}
