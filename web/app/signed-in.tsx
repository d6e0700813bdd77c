import { useQuery } from '@tanstack/react-query';
import { useEffect, useState } from 'react';
import { getButtonClass } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Splash } from '../ui/splash.tsx';
import { Failed } from '../ui/states.tsx';
import { SIGNED_OUT_EVENT } from './api.ts';
import { fetchMeOrSignIn, hasJustSignedOut } from './auto-sign-in.ts';
import { getSignInUrl, MeContext } from './session.ts';
import { Shell } from './shell.tsx';

/** The page stays where it is underneath, so nothing typed into it is lost. */
function ExpiryNotice() {
  const [expired, setExpired] = useState(false);
  useEffect(() => {
    const show = () => setExpired(true);
    window.addEventListener(SIGNED_OUT_EVENT, show);
    return () => window.removeEventListener(SIGNED_OUT_EVENT, show);
  }, []);
  return (
    <Dialog
      open={expired}
      onClose={() => setExpired(false)}
      title="Your sign-in has expired"
      description="Sign in again to carry on. You will come back to this page, and what you typed into a form is kept."
      footer={
        <a href={getSignInUrl()} className={getButtonClass('primary')}>
          Sign in
        </a>
      }
    />
  );
}

export function SignedIn() {
  const me = useQuery({ queryKey: ['session'], queryFn: fetchMeOrSignIn, staleTime: Infinity });
  if (me.data) {
    return (
      <MeContext value={me.data}>
        <Shell />
        <ExpiryNotice />
      </MeContext>
    );
  }
  if (me.isPending) return null;
  if (me.error) {
    return (
      <Splash title="Portico is not available">
        <Failed error={me.error} onRetry={() => void me.refetch()} />
      </Splash>
    );
  }
  return (
    <Splash title="Welcome to Portico">
      <p className="text-base text-muted">Every service, owner and document of your company, in one place.</p>
      <a
        href={getSignInUrl(hasJustSignedOut() ? '/' : undefined)}
        className={`${getButtonClass('primary', 'lg')} mt-6 w-full`}
      >
        Sign in
      </a>
      <p className="mt-3 text-xs text-faint">You will continue with your company account.</p>
    </Splash>
  );
}
