import { skipToken, useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import type { PluginDetail, PluginStatus, ProviderStatus } from '../../schemas/plugins.ts';
import { api } from '../app/api.ts';
import { useAction } from '../app/queries.ts';
import { Badge, Status, type StatusTone } from '../ui/badge.tsx';
import { Button } from '../ui/button.tsx';
import { Card, Fact, Facts } from '../ui/card.tsx';
import { humanize, pluralize } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { toUiProblemKey } from './load.ts';
import { SettingsDialog, toPluginPath, usePluginChange } from './settings-dialog.tsx';

const STATES: Record<PluginStatus, { tone: StatusTone; label: string }> = {
  running: { tone: 'success', label: 'Running' },
  disabled: { tone: 'neutral', label: 'Disabled' },
  needs_settings: { tone: 'warning', label: 'Needs settings' },
  failed: { tone: 'danger', label: 'Skipped' },
};

function describeCapabilities({ capabilities: { ui, backend } }: PluginDetail): string {
  const kinds = {
    'entity tab': ui?.entityTabs,
    'entity card': ui?.entityCards,
    page: ui?.routes,
    'API route': backend?.routes,
  };
  return Object.entries(kinds)
    .flatMap(([kind, names]) => (names?.length ? pluralize(names.length, kind) : []))
    .join(', ');
}

function Provider({ provider }: { provider: ProviderStatus }) {
  return (
    <p>
      {humanize(provider.id)}
      {provider.entities !== null && `: ${pluralize(provider.entities, 'entity', 'entities')}`}
      <span className="text-faint">
        , every {pluralize(provider.interval_minutes, 'minute')}
        {provider.last_run_at && ', last run '}
        <RelativeTime at={provider.last_run_at} />
      </span>
      {provider.error && <span className="block text-danger">{provider.error}</span>}
    </p>
  );
}

function Actions({ plugin }: { plugin: PluginDetail }) {
  const [isConfiguring, setConfiguring] = useState(false);
  const toggle = usePluginChange(plugin);
  const sync = useAction(() => api.post(`${toPluginPath(plugin)}/sync`, {}), {
    refreshes: ['admin/plugins'],
    done: 'The catalog is being updated',
  });
  return (
    <div className="flex flex-wrap gap-2">
      {plugin.settings.length > 0 && <Button onClick={() => setConfiguring(true)}>Settings</Button>}
      {plugin.status === 'running' && plugin.providers.length > 0 && (
        <Button busy={sync.isPending} onClick={() => sync.mutate()}>
          Sync now
        </Button>
      )}
      <Button busy={toggle.isPending} onClick={() => toggle.mutate({ enabled: !plugin.enabled })}>
        {plugin.enabled ? 'Disable' : 'Enable'}
      </Button>
      {isConfiguring && <SettingsDialog plugin={plugin} onClose={() => setConfiguring(false)} />}
    </div>
  );
}

export function PluginCard({ plugin }: { plugin: PluginDetail }) {
  const uiProblem = useQuery<string | null>({ queryKey: toUiProblemKey(plugin.id), queryFn: skipToken }).data;
  const { tone, label } = STATES[plugin.status];
  const actions = plugin.capabilities.backend?.actionProviders ?? [];
  return (
    <Card title={plugin.title} actions={<Status tone={tone}>{label}</Status>}>
      <div className="space-y-4">
        {plugin.description && <p className="text-muted">{plugin.description}</p>}
        {plugin.problem && (
          <Notice tone={plugin.status === 'failed' ? 'danger' : 'warning'}>{plugin.problem}</Notice>
        )}
        {uiProblem && plugin.status === 'running' && (
          <Notice tone="danger" title="Its UI was skipped">
            {uiProblem}
          </Notice>
        )}
        <Facts>
          <Fact label="Package">
            {plugin.package} <span className="text-faint">{plugin.version}</span>
          </Fact>
          <Fact label="Adds">{describeCapabilities(plugin)}</Fact>
          <Fact label="Mold actions">
            {actions.length > 0 && (
              <span className="flex flex-wrap gap-1">
                {actions.map((action) => (
                  <Badge key={action}>{action}</Badge>
                ))}
              </span>
            )}
          </Fact>
          <Fact label="Catalog">
            {plugin.providers.length > 0 &&
              plugin.providers.map((each) => <Provider key={each.id} provider={each} />)}
          </Fact>
        </Facts>
        {plugin.status !== 'failed' && <Actions plugin={plugin} />}
      </div>
    </Card>
  );
}
