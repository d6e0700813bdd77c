import { Plug } from 'lucide-react';
import { useData } from '../app/queries.ts';
import { Page } from '../ui/page.tsx';
import { Empty, QueryView } from '../ui/states.tsx';
import { PluginCard } from './plugin-card.tsx';

const empty = (
  <Empty icon={Plug} title="No plugins are installed">
    Install a plugin&apos;s npm package beside <code>portico.yaml</code>, name it there under{' '}
    <code>plugins</code>, and restart or deploy. The manual&apos;s Plugins page shows how to write one.
  </Empty>
);

export function PluginsPage() {
  const plugins = useData('admin/plugins', undefined, { refetchInterval: 10_000 });
  return (
    <Page narrow title="Plugins" description="Changes take effect within seconds, with no deploy.">
      <QueryView query={plugins} empty={empty}>
        {(all) => (
          <div className="space-y-5">
            {all.map((plugin, index) => (
              // A plugin that is named twice is listed twice.
              <PluginCard key={index} plugin={plugin} />
            ))}
          </div>
        )}
      </QueryView>
    </Page>
  );
}
