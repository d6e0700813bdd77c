import type { OwnerContact } from '../../schemas/impact.ts';
import { summaryOf, type Catalog } from '../catalog/entity-index.ts';
import type { EntityRow } from '../catalog/rows.ts';
import { keyOf, parseOwner } from '../core/reference.ts';
import { valueAt } from '../core/values.ts';

const text = (value: unknown) => (typeof value === 'string' && value ? value : undefined);

const channelOf = ({ entity: { spec, annotations } }: EntityRow) =>
  text(spec.slack_channel) ?? annotations['slack.com/channel'] ?? annotations['shoehorn.dev/slackChannel'];

/** How to reach an owner: the team's own channel first, then those of the entities in question. */
export function contactOf(catalog: Catalog, ownerRef: string, owned: readonly EntityRow[]): OwnerContact {
  const owner = parseOwner(ownerRef);
  const row = catalog.byKey(keyOf(owner));
  const { spec, title } = row?.entity ?? {};
  const channels = [...(row ? [row] : []), ...owned].flatMap((each) => channelOf(each) ?? []);
  return {
    owner_ref: ownerRef,
    name: title ?? text(valueAt(spec, ['profile', 'displayName'])) ?? owner.name,
    entity: row ? summaryOf(row) : null,
    channels: [...new Set(channels)],
    email:
      text(spec?.email) ??
      text(valueAt(spec, ['profile', 'email'])) ??
      (owner.name.includes('@') ? owner.name : null),
  };
}
