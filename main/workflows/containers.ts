import type { Environment, ServiceDefinition } from '../model/farm.ts';
import {
  isObject,
  type Json,
  type JsonObject,
  listOf,
  objectOf,
  type ServicePort,
} from '../model/workflow.ts';
import { asText } from './templates.ts';

/** A job's `container` and `services` as the options of a builder, with what those cannot express. */
export interface Containers {
  readonly container?: string;
  /** The container's own variables. */
  readonly env: JsonObject;
  readonly services?: Readonly<Record<string, ServiceDefinition>>;
  readonly ports: Readonly<Record<string, readonly ServicePort[]>>;
  readonly unsupported: readonly string[];
  readonly ignored: readonly string[];
}

const READY_SECONDS = 300;
const HEALTH_COMMAND = /--health-cmd[= ]\s*(?:"([^"]*)"|'([^']*)'|(\S+))/;
const HEALTH_TIMING = /--health-(?:interval|timeout|retries|start-period)[= ]\s*\S+/g;

/**
 * The caller has already evaluated the expressions in both arguments. An empty image means no container, as on GitHub.
 */
export function containersOf(container: Json, services: Json): Containers {
  const own = settingsOf(container);
  const wanted = Object.entries(objectOf(services))
    .map(([name, settings]) => [name, settingsOf(settings)] as const)
    .filter(([, { image }]) => image)
    .map(([name, settings]) => [name, own.image ? withOwnPorts(settings) : settings] as const);
  const ignored = [
    ...(own.image ? ignoredSettings(own, 'its container', ['ports']) : []),
    ...wanted.flatMap(([name, settings]) =>
      ignoredSettings(settings, `the service ${name}`, ['entrypoint', 'command']),
    ),
  ];
  return {
    container: own.image ? imageOf(own) : undefined,
    env: own.image ? objectOf(own.env) : {},
    services:
      wanted.length > 0
        ? Object.fromEntries(wanted.map(([name, settings]) => [name, serviceOf(settings)]))
        : undefined,
    ports: Object.fromEntries(wanted.map(([name, settings]) => [name, portsOf(settings)])),
    unsupported: wanted.flatMap(([name, settings]) => problemsOf(name, settings)),
    ignored,
  };
}

function settingsOf(written: Json | undefined): JsonObject {
  return isObject(written) ? written : { image: written };
}

/** A job's container reaches a service by its name and at the port on which it listens, whatever `ports` says. */
function withOwnPorts(settings: JsonObject): JsonObject {
  return { ...settings, ports: portsOf(settings).map(({ container }) => `${container}:${container}`) };
}

function imageOf({ image }: JsonObject): string {
  return literal(image).replace(/^docker:\/\//, '');
}

function serviceOf(settings: JsonObject): ServiceDefinition {
  const [, ...quoted] = HEALTH_COMMAND.exec(asText(settings.options)) ?? [];
  const env: Environment = Object.fromEntries(
    Object.entries(objectOf(settings.env)).map(([name, value]) => [name, literal(value)]),
  );
  const free = portsOf(settings).find(({ host }) => host === undefined);
  return {
    image: imageOf(settings),
    port: free && Number(free.container),
    env,
    ready: literal(quoted.join('')) || undefined,
    readyTimeout: READY_SECONDS,
  };
}

function portsOf({ ports }: JsonObject): ServicePort[] {
  return listOf(ports).map((port) => {
    const [container = '', host] = asText(port)
      .replace(/\/\w+$/, '')
      .split(':')
      .reverse();
    return { container, host };
  });
}

/**
 * A service must either share its worker's network, or have a single port, which is mapped to a free port of the
 * worker.
 */
function problemsOf(name: string, settings: JsonObject): string[] {
  const ports = portsOf(settings);
  const isShared = ports.every(({ container, host }) => host === container);
  const isSingle = ports.length === 1 && ports.every(({ container, host }) => !host && Number(container) > 0);
  const problems = [
    !isShared && !isSingle && `the service ${name} must keep the numbers of its ports, or have only one`,
    !/^\w[\w-]*$/.test(name) && `the name of the service ${name} must have only letters, digits, "_" and "-"`,
  ];
  return problems.filter((problem) => problem !== false);
}

function ignoredSettings(settings: JsonObject, owner: string, more: readonly string[]): string[] {
  const options = asText(settings.options).replace(HEALTH_COMMAND, '').replace(HEALTH_TIMING, '').trim();
  const keys = ['credentials', 'volumes', ...more].filter((key) => settings[key]);
  return [...keys, ...(options ? ['options'] : [])].map((key) => `"${key}" of ${owner} has no effect`);
}

/** Escapes `%(`, because the farm interpolates properties into a builder's options. */
function literal(value: Json | undefined): string {
  return asText(value).replaceAll('%(', '%%(');
}
