import { AGENT_FILE, MARKER, STATE_ROOT } from '../../../agent/protocol/installation.ts';
import { NODE_VERSION, OLDEST_NODE } from '../runtime/release.ts';
import type { Dialect } from './dialect.ts';
import { belowHome, usualBaseDir } from './installation.ts';
import { INSTALLER } from './installer.ts';

// cmd reads its input in a code page that we cannot know, and has no quoting that is safe for all text. So its
// lines are fixed and ASCII, and whatever the user has written reaches Node in base64. Each line announces
// something, since cmd may lose one that is sent early. No program may read the next, hence `<nul`.

const OWN_NODE = `%LOCALAPPDATA%\\headrace\\node-${NODE_VERSION}.exe`;

/** `echo` prints what stands before the next `&`, and an empty line parts it from the prompt. */
const say = (words: string): string => `echo.&echo ${MARKER} ${words}`;

/** If `program` is a Node that is new enough, it becomes the one to use. */
function consider(program: string): string[] {
  return [
    `"${program}" -e "process.exit(+(parseInt(process.versions.node)<${OLDEST_NODE}))" <nul >nul 2>nul`,
    `if %errorlevel%==0 set "hr_node=${program}"& set hr_word=prepared`,
  ];
}

const CONSIDER_OWN = [`if exist "${OWN_NODE}" set hr_word=unrunnable`, ...consider(OWN_NODE)];
const DESCRIBE_MACHINE = '^|Windows^|%PROCESSOR_ARCHITECTURE%^|^|^|gzip';

/** One line of PowerShell, with no double quote, which cmd would take for the end. */
function receiver(size: number): string {
  return `
    $ErrorActionPreference = 'Stop';
    $own = Join-Path $env:LOCALAPPDATA 'headrace\\node-${NODE_VERSION}.exe';
    $draft = $own + '.' + $PID;
    $null = [IO.Directory]::CreateDirectory([IO.Path]::GetDirectoryName($own));
    $source = [Console]::OpenStandardInput();
    $bytes = New-Object byte[] ${size};
    [Console]::Out.WriteLine(); [Console]::Out.WriteLine('${MARKER} send');
    for ($at = 0; $at -lt ${size}; $at += $count) {
      $count = $source.Read($bytes, $at, [Math]::Min(65536, ${size} - $at));
      if ($count -eq 0) { exit 1 }
    };
    $packed = [IO.Compression.GZipStream]::new([IO.MemoryStream]::new($bytes), [IO.Compression.CompressionMode]::Decompress);
    $file = [IO.File]::Create($draft);
    $packed.CopyTo($file);
    $file.Close();
    Move-Item -Force -LiteralPath $draft -Destination $own`.replace(/\s*\n\s*/g, ' ');
}

/** cmd has no `exec`, so the installer itself becomes the bridge. */
const STARTER = `${INSTALLER}
const path = require("path");
const base = path.resolve(require("os").homedir(), given.baseDir);
const file = path.join(base, "${STATE_ROOT}", given.stateName, "${AGENT_FILE}");
delete process.env.hr_node;
delete process.env.hr_word;
try {
  fs.mkdirSync(path.dirname(file), { recursive: true });
} catch {
  fail("unwritable " + base);
}
if (!process.exitCode) install(file, given.version, given.size, () => {
  process.argv = [process.execPath, file, "connect", base, given.stateName];
  require(file);
});`;

export const windowsDialect: Dialect = {
  prepare: () => [
    ...['set hr_word=no-node', ...CONSIDER_OWN, ...consider('node')].map(
      (line) => `${say('more')}&${line}\r\n`,
    ),
    `if %hr_word%==unrunnable (${say(`unrunnable "${OWN_NODE}"`)}) else (${say(`%hr_word% ${DESCRIBE_MACHINE}`)})\r\n`,
  ],

  discardNode: `del /f /q "${OWN_NODE}" <nul >nul 2>nul&${say('discarded')}\r\n`,

  // A shell that has failed must end, or it would run the rest of the bytes as commands.
  receiveNode: (size) =>
    `powershell -NoProfile -NonInteractive -InputFormat None -Command "${receiver(size)}"` +
    `& if errorlevel 1 (exit 1) else (${say('stored')})\r\n`,

  start({ agent, baseDir, worker, stateName }) {
    const path = baseDir ?? usualBaseDir(worker);
    const given = {
      baseDir: belowHome(path.replace(/^~\\/, '~/')) ?? path,
      stateName,
      version: agent.version,
      size: agent.bytes.length,
    };
    const program = Buffer.from(`const given = ${JSON.stringify(given)};${STARTER}`).toString('base64');
    return `"%hr_node%" -e "eval(Buffer.from('${program}','base64').toString())"& exit\r\n`;
  },
};
