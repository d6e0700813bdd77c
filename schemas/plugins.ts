import { Type, type Static } from '@sinclair/typebox';
import { Enum, MapOf, Nullable, Strict, Timestamp } from './common.ts';
import {
  PLUGIN_TYPES,
  PluginCapabilities,
  SettingType,
  SettingValue,
  UiCapabilities,
} from './plugin-manifest.ts';

export const PluginStatus = Enum(['running', 'disabled', 'needs_settings', 'failed']);
export type PluginStatus = Static<typeof PluginStatus>;

const summary = {
  id: Type.String(),
  package: Type.String(),
  title: Type.String(),
  description: Nullable(Type.String()),
  version: Nullable(Type.String()),
  type: Nullable(Enum(PLUGIN_TYPES)),
  enabled: Type.Boolean(),
  status: PluginStatus,
};

export const PluginUi = Type.Object(
  { url: Type.String(), capabilities: UiCapabilities, config: MapOf(SettingValue) },
  { description: 'Present when the plugin runs and the caller may use it.' },
);
export type PluginUi = Static<typeof PluginUi>;

export const PluginSummary = Type.Object({ ...summary, ui: Nullable(PluginUi) });
export type PluginSummary = Static<typeof PluginSummary>;

export const PluginSetting = Type.Object({
  name: Type.String(),
  type: SettingType,
  title: Nullable(Type.String()),
  description: Nullable(Type.String()),
  required: Type.Boolean(),
  secret: Type.Boolean(),
  source: Nullable(Enum(['file', 'admin', 'default'], { description: 'Null when it has no value.' })),
  value: Type.Optional(SettingValue),
});
export type PluginSetting = Static<typeof PluginSetting>;

export const ProviderStatus = Type.Object({
  id: Type.String(),
  interval_minutes: Type.Number(),
  last_run_at: Nullable(Timestamp),
  entities: Nullable(Type.Integer()),
  error: Nullable(Type.String()),
});
export type ProviderStatus = Static<typeof ProviderStatus>;

export const PluginDetail = Type.Object({
  ...summary,
  problem: Nullable(Type.String()),
  capabilities: PluginCapabilities,
  settings: Type.Array(PluginSetting),
  providers: Type.Array(ProviderStatus),
});
export type PluginDetail = Static<typeof PluginDetail>;

export const PluginChange = Strict({
  enabled: Type.Optional(Type.Boolean()),
  config: Type.Optional(
    MapOf(Type.Unsafe<SettingValue | null>({ type: ['string', 'number', 'boolean', 'null'] }), {
      description: 'Only the settings to change, secret ones included. Null or an empty text clears one.',
    }),
  ),
});
export type PluginChange = Static<typeof PluginChange>;
