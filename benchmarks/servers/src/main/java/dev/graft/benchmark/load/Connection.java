package dev.graft.benchmark.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import org.jspecify.annotations.Nullable;

/** A keep-alive socket with one call of hello at a time. It knows just enough HTTP to find the end of an answer. */
final class Connection {
    private static final String BODY = "{\"name\":\"Ada\"}";
    private static final String LENGTH = "Content-Length: ";

    private final SocketChannel channel;
    private final ByteBuffer request;
    private final ByteBuffer answer = ByteBuffer.allocate(8192);
    private long sent;

    Connection(Endpoint endpoint, Selector selector) throws IOException {
        request = ByteBuffer.wrap(String.join(
                        "\r\n",
                        "POST " + Endpoint.COMMANDS + "hello HTTP/1.1",
                        "Host: " + Endpoint.HOST + ":" + endpoint.port(),
                        "Authorization: Bearer " + endpoint.token(),
                        "Content-Type: application/json",
                        LENGTH + BODY.length(),
                        "",
                        BODY)
                .getBytes(ISO_8859_1));
        channel = SocketChannel.open(new InetSocketAddress(Endpoint.HOST, endpoint.port()));
        channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
        channel.configureBlocking(false).register(selector, SelectionKey.OP_READ, this);
    }

    static boolean isRight(String answer) {
        return answer.startsWith("HTTP/1.1 200 ") && answer.contains(", Ada!");
    }

    void send() throws IOException {
        answer.clear();
        request.rewind();
        sent = System.nanoTime();
        while (request.hasRemaining()) {
            channel.write(request);
        }
    }

    /** Returns the answer, or null while it is not whole. */
    @Nullable
    String receive() throws IOException {
        if (channel.read(answer) < 0) {
            throw new EOFException("the server closed the connection");
        }
        String text = new String(answer.array(), 0, answer.position(), ISO_8859_1);
        int head = text.indexOf("\r\n\r\n");
        if (head < 0) {
            return null;
        }
        int length = text.indexOf(LENGTH);
        if (length < 0 || !answer.hasRemaining()) {
            throw new IOException("the answer has no length, or is too long: " + text);
        }
        int bytes = Integer.parseInt(text, length + LENGTH.length(), text.indexOf('\r', length), 10);
        return text.length() < head + 4 + bytes ? null : text;
    }

    long nanosSinceSent() {
        return System.nanoTime() - sent;
    }

    void close() throws IOException {
        channel.close();
    }
}
