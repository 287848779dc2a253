import type { RemoteAction } from './action-name.ts';

/** How the farm treats the inputs of an action that it implements itself, instead of fetching it. */
export interface InputRules {
  /** The inputs that work, each with its default. */
  readonly defaults: Readonly<Record<string, string>>;
  /** The inputs that a job can do without here, each with the reason. */
  readonly needless: Readonly<Record<string, string>>;
  /** The inputs that cannot work here, each with what to do instead. */
  readonly refused: Readonly<Record<string, string>>;
}

function each(names: string, text: string): Record<string, string> {
  return Object.fromEntries(names.split(' ').map((name) => [name, text]));
}

const SETUP_DEFAULTS = each('architecture cache cache-dependency-path', '');
const SETUP_NEEDLESS = each(
  'token mirror mirror-token check-latest',
  "tools are the worker's own, or come from conda-forge",
);

const CACHE: InputRules = {
  defaults: {
    ...each('path key restore-keys', ''),
    ...each('fail-on-cache-miss lookup-only enablecrossosarchive', 'false'),
  },
  needless: {
    'upload-chunk-size': 'a cache is sent file by file',
    'save-always': 'it has none on GitHub either',
  },
  refused: {},
};

/** Names of inputs are in lower case, since GitHub ignores their case. */
export const SERVED_ACTIONS = {
  'actions/checkout': {
    defaults: {
      ...each('repository ref path sparse-checkout', ''),
      ...each('clean sparse-checkout-cone-mode', 'true'),
      submodules: 'false',
    },
    needless: {
      ...each('fetch-depth fetch-tags filter show-progress', 'a checkout has the whole history and all tags'),
      ...each(
        'token ssh-key ssh-known-hosts ssh-strict ssh-user persist-credentials github-server-url',
        'the master fetches, and the checkout holds no credentials',
      ),
      'set-safe-directory': 'the checkout belongs to the user that runs the job',
    },
    refused: { lfs: 'Run "git lfs pull" in a step of its own' },
  },
  'actions/setup-node': {
    defaults: { ...SETUP_DEFAULTS, ...each('node-version node-version-file registry-url scope', '') },
    needless: {
      ...SETUP_NEEDLESS,
      'always-auth': 'npm has dropped that setting',
      'package-manager-cache': 'only "cache" asks for a cache',
    },
    refused: {},
  },
  'actions/setup-python': {
    defaults: {
      ...SETUP_DEFAULTS,
      ...each('python-version python-version-file pip-version pip-install', ''),
      'update-environment': 'true',
    },
    needless: { ...SETUP_NEEDLESS, 'allow-prereleases': 'only released versions are installed' },
    refused: {
      freethreaded: 'Install that Python in a step of its own',
    },
  },
  'actions/setup-go': {
    defaults: { ...SETUP_DEFAULTS, ...each('go-version go-version-file', '') },
    needless: SETUP_NEEDLESS,
    refused: {},
  },
  'actions/setup-java': {
    defaults: { ...SETUP_DEFAULTS, ...each('java-version java-version-file', '') },
    needless: {
      ...SETUP_NEEDLESS,
      ...each('distribution java-package', "Java is the worker's own JDK, or conda-forge's OpenJDK"),
      'overwrite-settings': "Maven's settings are never written",
    },
    refused: {
      jdkfile: 'Unpack it in a step of its own',
      ...each(
        'server-id server-username server-password settings-path gpg-private-key gpg-passphrase mvn-toolchain-id mvn-toolchain-vendor',
        "The worker's own settings of Maven and GnuPG are never written. Give Maven a file of your own with --settings",
      ),
    },
  },
  'actions/upload-artifact': {
    defaults: {
      name: 'artifact',
      path: '',
      'if-no-files-found': 'warn',
      ...each('overwrite include-hidden-files', 'false'),
    },
    needless: {
      'retention-days': '"retention" in farm.yaml decides',
      ...each('compression-level archive', 'an artifact is kept as its files'),
    },
    refused: {},
  },
  'actions/download-artifact': {
    defaults: { ...each('name path pattern artifact-ids run-id repository', ''), 'merge-multiple': 'false' },
    needless: { 'github-token': 'artifacts come from the master' },
    refused: {},
  },
  'actions/cache': CACHE,
  'actions/cache/restore': CACHE,
  'actions/cache/save': CACHE,
} satisfies Record<string, InputRules>;

export type ServedAction = keyof typeof SERVED_ACTIONS;

/** The built-in action that replaces a remote one, whatever its ref. */
export function servedAs({ repository, path }: RemoteAction): ServedAction | undefined {
  const name = (path ? `${repository}/${path}` : repository).toLowerCase();
  return Object.hasOwn(SERVED_ACTIONS, name) ? (name as ServedAction) : undefined;
}

/** A sentence for each of the given inputs that cannot work. */
export function refusedInputs(action: ServedAction, inputs: Readonly<Record<string, string>>): string[] {
  return Object.entries<string>(SERVED_ACTIONS[action].refused)
    .filter(([name]) => isOn(inputs[name]))
    .map(([name, remedy]) => `The input "${name}" of ${action} does not work here. ${remedy}.`);
}

/** A sentence for each of the given inputs that changes nothing. */
export function needlessInputs(action: ServedAction, inputs: Readonly<Record<string, string>>): string[] {
  const { defaults, needless, refused }: InputRules = SERVED_ACTIONS[action];
  return Object.keys(inputs)
    .filter((name) => isOn(inputs[name]) && !Object.hasOwn(defaults, name) && !Object.hasOwn(refused, name))
    .map((name) => {
      const reason = Object.hasOwn(needless, name) ? needless[name] : `Headrace's ${action} does not know it`;
      return `The input "${name}" has no effect: ${reason}.`;
    });
}

function isOn(value = ''): boolean {
  return !/^(false)?$/i.test(value);
}
