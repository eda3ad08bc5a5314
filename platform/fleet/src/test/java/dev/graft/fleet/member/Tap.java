package dev.graft.fleet.member;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;

/** Passes connections on to a port on loopback. It keeps what passes, and can lose a request or its answer. */
final class Tap implements AutoCloseable {
    final Queue<String> passed = new ConcurrentLinkedQueue<>();
    final AtomicReference<String> cutAt = new AtomicReference<>();
    volatile boolean deliverFirst;

    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());

    Tap(int port) throws IOException {
        Member.spawn("tap", () -> {
            try {
                while (true) {
                    Socket client = listener.accept();
                    Socket server = new Socket(InetAddress.getLoopbackAddress(), port);
                    AtomicBoolean cut = new AtomicBoolean();
                    Member.spawn("up", () -> pass(client, server, cut));
                    Member.spawn("down", () -> pass(server, client, cut));
                }
            } catch (IOException closed) {
                // That is how it ends.
            }
        });
    }

    String address() {
        return "127.0.0.1:" + listener.getLocalPort();
    }

    private void pass(Socket from, Socket to, AtomicBoolean cut) {
        byte[] buffer = new byte[1 << 16];
        try (from;
                to) {
            for (int count; (count = from.getInputStream().read(buffer)) >= 0; ) {
                String text = new String(buffer, 0, count, ISO_8859_1);
                String mark = cutAt.get();
                if (cut.get()) {
                    return;
                } else if (mark != null && text.contains(mark) && cutAt.compareAndSet(mark, null)) {
                    cut.set(true);
                    if (!deliverFirst) {
                        return;
                    }
                }
                passed.add(text);
                to.getOutputStream().write(buffer, 0, count);
            }
        } catch (IOException closed) {
            // The other direction has ended.
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }
}
