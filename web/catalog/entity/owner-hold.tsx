import { useState } from 'react';
import { api } from '../../app/api.ts';
import type { EntityProps } from '../../app/feature.ts';
import { Button } from '../../ui/button.tsx';
import { Confirm } from '../../ui/confirm.tsx';
import { Notice } from '../../ui/notice.tsx';

export function OwnerHold({ entity, detail: { held_by, can_edit } }: EntityProps) {
  // The owner that was on the screen at the click, even if a source names another meanwhile.
  const [seen, setSeen] = useState<{ owner_ref: string | null }>();
  if (!held_by) return null;
  const keeper = held_by.owner_ref ?? 'its creator';
  const review = <Button onClick={() => setSeen({ owner_ref: entity.owner_ref })}>Review</Button>;
  return (
    <>
      <Notice tone="warning" title="Its change of owner is not confirmed" action={can_edit && review}>
        Until it is, only {keeper} and platform engineers can change this entity.
      </Notice>
      {seen && (
        <Confirm
          title={`Hand ${entity.name} over to ${seen.owner_ref ?? 'its creator'}?`}
          description={`The right to change it, write its docs and record its deployments passes from ${keeper}.`}
          confirmLabel="Confirm owner"
          run={() => api.post(`catalog/entities/${entity.id}/confirm-owner`, seen)}
          refreshes={['catalog']}
          done="Owner confirmed"
          onClose={() => setSeen(undefined)}
        />
      )}
    </>
  );
}
