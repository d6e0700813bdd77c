import { createRootRoute, createRoute, createRouter, Outlet } from '@tanstack/react-router';
import { Boundary } from '../ui/boundary.tsx';
import { Page } from '../ui/page.tsx';
import { Forbidden, Loading, NotFound } from '../ui/states.tsx';
import { toQueryString, type UrlQuery } from './api.ts';
import { features, useLoadedContributions } from './contributions.ts';
import type { FeatureRoute } from './feature.ts';
import { isWithinPath, usePathname } from './navigation.ts';
import { useCan } from './session.ts';
import { SignedIn } from './signed-in.tsx';

function Isolated({ route }: { route: FeatureRoute }) {
  return (
    <Boundary resetKey={usePathname()} fallback={<Loading className="p-8" />}>
      <route.component />
    </Boundary>
  );
}

function Guarded({ route }: { route: FeatureRoute }) {
  if (useCan(route.permission)) return <Isolated route={route} />;
  return (
    <Page title="No access">
      <Forbidden message={`This page needs the ${route.permission} permission.`} />
    </Page>
  );
}

/** A route contributed at run time handles its path and everything below it. */
function LoadedRoute() {
  const pathname = usePathname();
  const { loaded, isPending } = useLoadedContributions();
  const [route] = loaded
    .flatMap((each) => each.routes ?? [])
    .filter(({ path }) => isWithinPath(pathname, path.replace(/\/\$$/, '')))
    .sort((a, b) => b.path.length - a.path.length);
  if (route) return <Guarded key={route.path} route={route} />;
  if (isPending) return <Loading className="p-8" />;
  return (
    <Page title="Page not found">
      <NotFound message="There is no page at this address." />
    </Page>
  );
}

const root = createRootRoute({ component: Outlet });
const shell = createRoute({ getParentRoute: () => root, id: 'shell', component: SignedIn });
const declared = features.flatMap((feature) => feature.routes ?? []);

const publicRoutes = declared
  .filter((route) => route.public)
  .map((route) =>
    createRoute({
      getParentRoute: () => root,
      path: route.path,
      component: () => <Isolated route={route} />,
    }),
  );
const shellRoutes = declared
  .filter((route) => !route.public)
  .map((route) =>
    createRoute({
      getParentRoute: () => shell,
      path: route.path,
      component: () => <Guarded route={route} />,
    }),
  );
const rest = createRoute({ getParentRoute: () => shell, path: '$', component: LoadedRoute });

function parseSearch(search: string) {
  const params = new URLSearchParams(search);
  return Object.fromEntries([...params.keys()].map((name) => [name, params.getAll(name)]));
}

export const router = createRouter({
  routeTree: root.addChildren([...publicRoutes, shell.addChildren([...shellRoutes, rest])]),
  // Plain `?kind=a&kind=b`, as in the API, where the router's own format is JSON.
  parseSearch,
  stringifySearch: (search: UrlQuery) => toQueryString(search),
  scrollRestoration: true,
});
