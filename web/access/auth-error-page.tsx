import { getSignInUrl } from '../app/session.ts';
import { getButtonClass } from '../ui/button.tsx';
import { Splash } from '../ui/splash.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { explainSignInError, isKnownCode } from './sign-in-errors.ts';

const withCode = (text: string) =>
  text.split('`').map((part, at) =>
    at % 2 ? (
      <code key={at} className="text-ink">
        {part}
      </code>
    ) : (
      part
    ),
  );

export function AuthErrorPage() {
  const filters = useFilters();
  const code = filters.get('code');
  const { title, cause, fix } = explainSignInError(code);
  // Anyone can write a link to this page, so it repeats only what looks like an id.
  const requestId = /^[\da-f-]{36}$/.exec(filters.get('request_id'))?.[0];
  return (
    <Splash title={title}>
      <p className="text-base text-muted">{cause}</p>
      <a href={getSignInUrl('/')} className={`${getButtonClass('primary', 'lg')} mt-6 w-full`}>
        Try again
      </a>
      {isKnownCode(code) && (
        <section className="mt-8 rounded-lg border bg-surface p-4 text-left wrap-anywhere sm:-mx-20">
          <h2 className="font-medium">How an administrator can fix it</h2>
          <ul className="mt-2 list-disc space-y-1.5 pl-4 text-muted">
            {fix.map((step) => (
              <li key={step}>{withCode(step)}</li>
            ))}
          </ul>
          <p className="mt-3 border-t pt-3 text-xs text-faint">
            Code <code className="select-all">{code}</code>
            {requestId && (
              <span className="block">
                The log has the reason under <code className="select-all">{requestId}</code>
              </span>
            )}
          </p>
        </section>
      )}
    </Splash>
  );
}
