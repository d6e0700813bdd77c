import { api } from '../app/api.ts';
import type { ApiPath } from '../app/api-types.ts';
import { Button } from '../ui/button.tsx';
import { ConfirmButton } from '../ui/confirm.tsx';

interface RemoveButtonProps<Path extends string> {
  /** Such as "Revoke". */
  verb: string;
  name: string;
  consequence: string;
  path: ApiPath<'DELETE', Path>;
  refreshes?: string[];
  onRemoved?: () => void;
}

/** A small button for a table row. It asks for confirmation, then sends a DELETE. */
export function RemoveButton<Path extends string>(props: RemoveButtonProps<Path>) {
  const { verb, name, consequence, path, refreshes, onRemoved } = props;
  return (
    <ConfirmButton
      button={
        <Button variant="ghost" size="sm" aria-label={`${verb} ${name}`}>
          {verb}
        </Button>
      }
      danger
      title={`${verb} ${name}?`}
      description={consequence}
      confirmLabel={verb}
      run={() => api.delete(path)}
      refreshes={refreshes}
      onDone={onRemoved}
    />
  );
}
