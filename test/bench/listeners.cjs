// Usage: node listeners.cjs TOKEN COUNT. Opens that many event streams, of which the first is never read.
const { connect } = require("node:net");

const [token, count] = process.argv.slice(2);
for (let index = 0; index < Number(count); index++) {
  const socket = connect(8080, "127.0.0.1").on("error", () => undefined);
  socket.write(`GET /api/events HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer ${token}\r\n\r\n`);
  if (index > 0) socket.resume();
}
