import type { OwnerContact } from '../../schemas/impact.ts';
import { toEntitySummary, type Catalog } from '../catalog/entity-index.ts';
import type { EntityRow } from '../catalog/rows.ts';
import { parseOwner, toEntityKey } from '../core/reference.ts';
import { getValueAt } from '../core/values.ts';

const toText = (value: unknown) => (typeof value === 'string' && value ? value : undefined);

const findChannel = ({ entity: { spec, annotations } }: EntityRow) =>
  toText(spec.slack_channel) ?? annotations['slack.com/channel'] ?? annotations['shoehorn.dev/slackChannel'];

/** How to reach an owner: the team's own channel first, then those of the entities in question. */
export function getOwnerContact(
  catalog: Catalog,
  ownerRef: string,
  owned: readonly EntityRow[],
): OwnerContact {
  const owner = parseOwner(ownerRef);
  const row = catalog.byKey(toEntityKey(owner));
  const { spec, title } = row?.entity ?? {};
  const channels = [...(row ? [row] : []), ...owned].flatMap((each) => findChannel(each) ?? []);
  return {
    owner_ref: ownerRef,
    name: title ?? toText(getValueAt(spec, ['profile', 'displayName'])) ?? owner.name,
    entity: row ? toEntitySummary(row) : null,
    channels: [...new Set(channels)],
    email:
      toText(spec?.email) ??
      toText(getValueAt(spec, ['profile', 'email'])) ??
      (owner.name.includes('@') ? owner.name : null),
  };
}
