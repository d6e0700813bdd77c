import { useAction } from '../app/queries.ts';
import { signOut } from '../app/session.ts';
import { Button, ButtonLink } from '../ui/button.tsx';
import { ErrorNotice } from '../ui/notice.tsx';
import { Splash } from '../ui/splash.tsx';

/** Asks first, so that a link on another site cannot sign the user out. */
export function SignOutPage() {
  const leave = useAction(signOut, { inlineError: true });
  return (
    <Splash title="Sign out of Portico?">
      <p className="text-base text-muted">This also signs you out at your identity provider.</p>
      <div className="mt-6 grid gap-2 text-left">
        <Button variant="primary" size="lg" busy={leave.isPending} onClick={() => leave.mutate()}>
          Sign out
        </Button>
        <ButtonLink to="/" size="lg">
          Stay signed in
        </ButtonLink>
        <ErrorNotice error={leave.error} />
      </div>
    </Splash>
  );
}
