/** The servers that the Java test has started, whose ports are the arguments. */
export const servers = process.argv.slice(2).map((port) => ({ host: "127.0.0.1", port: Number(port) }));

if (servers.length === 0) {
  throw new Error("usage: node SCRIPT PORT...");
}
