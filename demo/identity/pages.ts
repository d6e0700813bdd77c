import { html, raw } from 'hono/html';
import type { DemoPerson } from '../directory.ts';

const FEATURED: Record<string, { role: string; can: string }> = {
  'admin@acme.example': { role: 'Admin', can: 'Manages people, roles and integrations' },
  'lead@acme.example': { role: 'Platform engineer', can: 'Edits any entity and looks after molds' },
  'dev@acme.example': { role: 'Developer', can: 'Runs molds and edits what her team owns' },
  'viewer@acme.example': { role: 'Viewer', can: 'Finds services, documents and colleagues' },
};

const STYLE = `
  :root { color-scheme: light dark; --page: #f6f6f8; --card: #fff; --line: #e3e3e8; --text: #1b1b20;
    --soft: #5d5d68; --accent: #4f46e5; --tint: #eeedfd }
  @media (prefers-color-scheme: dark) { :root { --page: #101013; --card: #19191e; --line: #2c2c34; --text: #ededf0;
    --soft: #a2a2ae; --accent: #b0abff; --tint: #27254a } }
  * { box-sizing: border-box }
  body { margin: 0; min-height: 100vh; display: grid; place-items: center; padding: 16px; background: var(--page);
    color: var(--text); font: 14px/1.45 Inter, system-ui, sans-serif }
  main { width: 100%; max-width: 480px; padding: 28px; background: var(--card); border: 1px solid var(--line);
    border-radius: 14px }
  h1 { margin: 0 0 4px; font-size: 20px; letter-spacing: -.01em }
  p, small, summary { color: var(--soft) }
  p { margin: 0 0 20px }
  a { color: var(--accent) }
  ul { list-style: none; margin: 0; padding: 0; display: grid; gap: 8px }
  li a { display: flex; gap: 12px; align-items: center; padding: 12px; border: 1px solid var(--line);
    border-radius: 10px; color: inherit; text-decoration: none }
  li a:hover, li a:focus-visible { border-color: var(--accent); outline-color: var(--accent) }
  small { display: block; font-size: 12.5px; overflow-wrap: anywhere }
  .initials { flex: none; display: grid; place-items: center; width: 38px; height: 38px; border-radius: 50%;
    background: var(--tint); color: var(--accent); font-weight: 600 }
  .role { margin-left: 6px; padding: 1px 8px; border-radius: 99px; background: var(--tint); color: var(--accent);
    font-size: 12px; white-space: nowrap }
  summary { margin-top: 16px; cursor: pointer }
  details ul { margin-top: 12px }`;

const renderPage = async (title: string, content: unknown): Promise<string> =>
  String(
    await html`<!doctype html>
      <html lang="en">
        <head>
          <meta charset="utf-8" />
          <meta name="viewport" content="width=device-width, initial-scale=1" />
          <link rel="icon" href="data:," />
          <title>${title}</title>
          ${raw(`<style>${STYLE}</style>`)}
        </head>
        <body>
          <main>
            <h1>${title}</h1>
            ${content}
          </main>
        </body>
      </html>`,
  );

function renderChoice({ name, email, title }: DemoPerson) {
  const featured = FEATURED[email];
  const initials = name.split(' ').map((word) => word[0]);
  return html`<li>
    <a href="?as=${encodeURIComponent(email)}">
      <span class="initials" aria-hidden="true">${initials.join('')}</span>
      <span>
        <strong>${name}</strong> ${featured && html`<span class="role">${featured.role}</span>`}
        <small>${email}</small>
        <small>${featured?.can ?? title}</small>
      </span>
    </a>
  </li>`;
}

export const renderSignInPage = (people: DemoPerson[]) =>
  renderPage(
    'Sign in to Acme',
    html`<p>
        This page stands in for your company's identity provider. Choose who to be; there is no password.
      </p>
      <ul>
        ${people.filter(({ email }) => email in FEATURED).map(renderChoice)}
      </ul>
      <details>
        <summary>Someone else at Acme</summary>
        <ul>
          ${people.filter(({ email }) => !(email in FEATURED)).map(renderChoice)}
        </ul>
      </details>`,
  );

/** `form` is the provider's own, which the page submits at once. */
export const renderSignOutPage = (form: string) =>
  renderPage(
    'Signing out',
    html`${raw(form)}
      <input type="hidden" form="op.logoutForm" name="logout" value="yes" />
      <noscript><button form="op.logoutForm">Sign out</button></noscript>
      <script>
        document.forms[0].submit();
      </script>`,
  );

export const renderErrorPage = (reason: string, portalUrl: string) =>
  renderPage(
    'That did not work',
    html`<p>${reason}</p>
      <a href="${portalUrl}">Start again from the portal</a>`,
  );
