/** The worker's Docker or Podman. */
export interface ContainerEngine {
  program: 'docker' | 'podman';
  /** The `uid:gid` in a container whose files belong to the worker's user. With a rootless engine that is root. */
  user: string;
}

export interface Container {
  engine: ContainerEngine['program'];
  name: string;
  imageId: string;
  /** The variables that its commands inherit, in place of the worker's. */
  env: Record<string, string>;
  /** The image's own by default. */
  user?: string;
  /** Replaces the image's, for a command that is a list. */
  entrypoint?: string;
  /** Folders of the worker, at `target` or the same paths. With any, a command runs in its `workdir`, and not in the image's. */
  mounts: { path: string; target?: string; readOnly: boolean }[];
  /** Gives it a network of its own, with one port on the worker's loopback. Otherwise it shares the worker's. */
  publish?: { workerPort: number; containerPort: number };
  /** Host names that stand for 127.0.0.1 in it. */
  localNames?: string[];
}

/** Every command in a container inherits this variable, unless it clears its environment. */
export const CONTAINER_VARIABLE = 'HEADRACE_CONTAINER';

/** The options of the engine's `run` that make such a container, apart from its name. */
export function runOptions({ env, user, mounts, publish, localNames = [] }: Container): string[] {
  return [
    '--rm',
    '--pull=never',
    '--stop-timeout=0',
    `--env=${CONTAINER_VARIABLE}=1`,
    ...(env.HOME === undefined ? [] : [`--env=HOME=${env.HOME}`]),
    ...(user === undefined ? [] : [`--user=${user}`]),
    publish ? `--publish=127.0.0.1:${publish.workerPort}:${publish.containerPort}` : '--network=host',
    ...localNames.map((name) => `--add-host=${name}:127.0.0.1`),
    // SELinux would otherwise refuse the worker's folders.
    ...(mounts.length > 0 ? ['--security-opt=label=disable'] : []),
    ...mounts.map(
      ({ path, target = path, readOnly }) => `--volume=${path}:${target}${readOnly ? ':ro' : ''}`,
    ),
  ];
}
