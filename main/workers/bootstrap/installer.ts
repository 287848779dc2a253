import { MARKER } from '../../../agent/protocol/installation.ts';

/**
 * Defines `install(file, version, size, done)`, which takes the agent from stdin unless the file has it already.
 * In Node, the one program that is known to be there. `sha256sum` and `base64` are not POSIX.
 */
export const INSTALLER = `
const fs = require("fs");
const say = (line) => console.log("\\n${MARKER} " + line);
const fail = (line) => {
  say(line);
  process.exitCode = 1;
  process.stdin.destroy();
};
const install = (file, version, size, done) => {
  const matches = (bytes) => require("crypto").createHash("sha256").update(bytes).digest("hex") === version;
  const isPresent = () => {
    try {
      return matches(fs.readFileSync(file));
    } catch {
      fs.rmSync(file, { recursive: true, force: true });
    }
  };
  if (isPresent()) return done();
  process.exitCode = 1;
  let bytes = Buffer.alloc(0);
  process.stdin.on("data", (more) => {
    bytes = Buffer.concat([bytes, more]);
    if (bytes.length < Number(size)) return;
    process.stdin.pause().removeAllListeners("data");
    const draft = file + "." + process.pid;
    try {
      if (!matches(bytes)) throw new Error("it was damaged on the way");
      fs.writeFileSync(draft, bytes);
      fs.renameSync(draft, file);
    } catch (error) {
      fs.rmSync(draft, { force: true });
      return fail("failed " + error.message);
    }
    process.exitCode = 0;
    done();
  });
  say("send");
};`;
