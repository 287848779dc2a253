// Runs under Wine, where Node can use only the pipes that Wine has made. It gives each connection on
// loopback a cmd, with the command line that OpenSSH for Windows would use, and leaves it alone after a cut.
const { spawn } = process.getBuiltinModule('node:child_process');
const { writeFileSync } = process.getBuiltinModule('node:fs');
const { createServer } = process.getBuiltinModule('node:net');

const FROM_SSHD = {
  SSH_CONNECTION: '127.0.0.1 0 127.0.0.1 22',
  c28fc6f98a2c44abbbd89d6a3037d0d9_POSIX_FD_STATE: 'AAAAAAICAgA=',
};

const server = createServer({ allowHalfOpen: true }, (socket) =>
  socket.once('data', (first) => {
    const { command, env } = JSON.parse(first);
    const shell = spawn('C:\\windows\\system32\\cmd.exe', ['/c', `"${command}"`], {
      env: { ...process.env, ...env, ...FROM_SSHD },
      windowsVerbatimArguments: true,
    });
    for (const stream of [socket, shell.stdin]) stream.on('error', () => shell.stdin.destroy());
    // OpenSSH would now end all that the session has started.
    shell.on('exit', () => writeFileSync('session-ended', ''));
    socket.write('\n');
    socket.pipe(shell.stdin);
    shell.stdout.pipe(socket);
    shell.stderr.resume();
  }),
);
server.listen(0, '127.0.0.1', () => writeFileSync('port', String(server.address().port)));
