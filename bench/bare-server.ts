import Fastify from "fastify";

/** As many bytes as a 1 s waveform has. */
const bytes = Buffer.alloc(2 * 16384 * 8, 1);

const app = Fastify();
app.post("/v1/waveforms", async (_, reply) => reply.type("application/octet-stream").send(bytes));
console.log(`Server listening at ${await app.listen({ port: 0, host: "127.0.0.1" })}`);
