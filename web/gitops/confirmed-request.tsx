import type { ReactNode } from 'react';
import { Button } from '../ui/button.tsx';
import { ConfirmButton } from '../ui/confirm.tsx';
import { GITOPS_PATH } from './use-gitops.ts';

interface ConfirmedRequestProps {
  label: string;
  title: string;
  confirmLabel: string;
  run: () => Promise<unknown>;
  done: string;
  danger?: boolean;
  children: ReactNode;
}

/** A button that asks before it starts a sync. */
export function ConfirmedRequest({ label, ...confirm }: ConfirmedRequestProps) {
  return (
    <ConfirmButton
      {...confirm}
      button={<Button variant={confirm.danger ? 'secondary' : 'primary'}>{label}</Button>}
      refreshes={[GITOPS_PATH]}
    />
  );
}
