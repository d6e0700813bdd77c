import { Type, type Static } from '@sinclair/typebox';
import { Enum, MapOf, Strict } from './common.ts';
import { PERMISSIONS } from './permissions.ts';

export const PLUGIN_TYPES = ['ui', 'backend', 'fullstack'] as const;

export const SettingValue = Type.Unsafe<string | number | boolean>({ type: ['string', 'number', 'boolean'] });
export type SettingValue = Static<typeof SettingValue>;

export const SettingType = Enum(['string', 'number', 'boolean']);

const SettingSchema = Strict({
  type: SettingType,
  title: Type.Optional(Type.String()),
  description: Type.Optional(Type.String()),
  required: Type.Optional(Type.Boolean()),
  secret: Type.Optional(Type.Boolean()),
  default: Type.Optional(SettingValue),
});
export type SettingSchema = Static<typeof SettingSchema>;

const Names = Type.Optional(Type.Array(Type.String({ minLength: 1 }), { uniqueItems: true }));

export const UiCapabilities = Strict({ entityTabs: Names, entityCards: Names, routes: Names });
export const PluginCapabilities = Strict({
  ui: Type.Optional(UiCapabilities),
  backend: Type.Optional(Strict({ routes: Names, actionProviders: Names, catalogProviders: Names })),
});

/** portico-plugin.json. Its keys are in camelCase, like those of the package.json beside it. */
export const PluginManifest = Type.Object({
  name: Type.String({ minLength: 1 }),
  version: Type.String({ minLength: 1 }),
  title: Type.Optional(Type.String({ minLength: 1 })),
  description: Type.Optional(Type.String()),
  portico: Strict({
    engineVersion: Type.String({ minLength: 1, description: 'The versions of the SDK that it works with.' }),
    type: Enum(PLUGIN_TYPES),
    entries: Strict(
      { backend: Type.String({ default: 'backend.js' }), ui: Type.String({ default: 'ui.js' }) },
      { default: {}, description: 'Files of the package.' },
    ),
    capabilities: PluginCapabilities,
    permissions: Type.Array(Enum(PERMISSIONS), {
      default: [],
      description: 'What a person needs in order to see or use any of it.',
    }),
    config: MapOf(SettingSchema, { default: {}, propertyNames: { pattern: '^[A-Za-z][A-Za-z0-9_]*$' } }),
  }),
});
export type PluginManifest = Static<typeof PluginManifest>;
