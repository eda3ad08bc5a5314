package dev.graft.fleet.member;

import dev.graft.store.disk.Blobs;
import dev.graft.store.revision.Jars;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Hands out content by its hash to whoever has the fleet's key. Within TLS, the asker sends that key and the hash, and the
 * holder answers with 0, or with 1 and the content.
 */
final class ContentTransfer implements AutoCloseable {
    private static final int HASH_BYTES = 32;
    private static final int FIRST_BYTE_MILLIS = 500;
    private static final int CONNECT_MILLIS = 3000;
    private static final int PATIENCE_MILLIS = 20_000;

    private final ServerSocket listener;
    private final Semaphore room = new Semaphore(64);
    private final Blobs content;
    private final Supplier<String> key;
    private final Callable<Boolean> hasOldMembers;
    private final MemberTls tls;

    /** A request, with where to say whether the content is held, and where to write it. */
    record Asked(String sha, OutputStream answer, OutputStream content) {}

    /** @param hasOldMembers tells whether any member runs 1.0.0 */
    ContentTransfer(InetSocketAddress address, Blobs content, Supplier<String> key, Callable<Boolean> hasOldMembers)
            throws IOException, GeneralSecurityException {
        this.tls = MemberTls.create();
        this.listener = new ServerSocket(address.getPort(), 1024, address.getAddress());
        this.content = content;
        this.key = key;
        this.hasOldMembers = hasOldMembers;
        Member.spawn("listener", this::listen);
    }

    int port() {
        return listener.getLocalPort();
    }

    String certificate() {
        return tls.certificate();
    }

    private void listen() {
        while (!listener.isClosed()) {
            room.acquireUninterruptibly();
            try {
                Socket socket = listener.accept();
                Member.spawn("transfer", () -> serve(socket));
            } catch (IOException closedOrOutOfFiles) {
                room.release();
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
            }
        }
    }

    private void serve(Socket socket) {
        try (socket) {
            socket.setTcpNoDelay(true);
            Asked asked = accept(socket);
            try (InputStream held = open(asked.sha());
                    OutputStream out = asked.content()) {
                asked.answer().write(held != null ? 1 : 0);
                if (held != null) {
                    held.transferTo(out);
                }
            }
        } catch (Exception e) {
            LoggerFactory.getLogger("graft.fleet")
                    .debug("no content went to {}: {}", socket.getRemoteSocketAddress(), e.toString());
        } finally {
            room.release();
        }
    }

    /** An asker of 1.0.0 is told by its silence, since in that protocol the holder speaks first. */
    private Asked accept(Socket socket) throws Exception {
        int first;
        try {
            socket.setSoTimeout(FIRST_BYTE_MILLIS);
            first = socket.getInputStream().read();
            socket.setSoTimeout(PATIENCE_MILLIS);
        } catch (SocketTimeoutException silent) {
            socket.setSoTimeout(PATIENCE_MILLIS);
            if (hasOldMembers.call()) {
                return OldTransfer.accept(socket, key.get());
            }
            first = socket.getInputStream().read();
        }
        Socket secure = tls.accept(socket, first);
        InputStream in = secure.getInputStream();
        byte[] given = in.readNBytes(HASH_BYTES);
        String sha = HexFormat.of().formatHex(in.readNBytes(HASH_BYTES));
        if (!MessageDigest.isEqual(given, HexFormat.of().parseHex(key.get())) || sha.length() != 2 * HASH_BYTES) {
            secure.close();
            throw new IOException("it has not sent the fleet's key and a hash");
        }
        return new Asked(sha, secure.getOutputStream(), secure.getOutputStream());
    }

    /** Looks twice, since the server's own copy goes at the end of its check, and the one on its way in stays. */
    private @Nullable InputStream open(String sha) throws IOException {
        for (int look = 0; look < 2; look++) {
            Optional<InputStream> found = content.openUnchecked(sha);
            if (found.isPresent()) {
                return found.get();
            }
        }
        return null;
    }

    /**
     * Writes what a member sends for a hash to a file, which the caller must verify.
     *
     * @param certificate the member's; empty if it runs 1.0.0
     * @throws IOException with the words that follow the member's name
     */
    static void fetch(String address, String certificate, String key, String sha, Path file) throws IOException {
        int colon = address.lastIndexOf(':');
        try (Socket socket = new Socket()) {
            SSLSocketFactory secure = certificate.isEmpty() ? null : MemberTls.trusting(certificate);
            socket.connect(
                    new InetSocketAddress(address.substring(0, colon), Integer.parseInt(address.substring(colon + 1))),
                    CONNECT_MILLIS);
            socket.setSoTimeout(PATIENCE_MILLIS);
            socket.setTcpNoDelay(true);
            Jars.receive(
                    secure == null
                            ? OldTransfer.ask(socket, key, sha)
                            : ask(
                                    MemberTls.restricted(secure.createSocket(socket, null, socket.getPort(), true)),
                                    key,
                                    sha),
                    -1,
                    file,
                    done -> {});
        } catch (EOFException e) {
            throw new IOException("it refuses the fleet's key", e);
        } catch (GeneralSecurityException | IllegalArgumentException | IndexOutOfBoundsException e) {
            throw new IOException("it cannot be asked (" + e.getMessage() + ")", e);
        }
    }

    private static InputStream ask(Socket secure, String key, String sha) throws IOException {
        secure.getOutputStream().write(HexFormat.of().parseHex(key + sha));
        DataInputStream in = new DataInputStream(secure.getInputStream());
        requireHeld(in);
        return in;
    }

    static void requireHeld(DataInputStream answer) throws IOException {
        if (answer.readByte() != 1) {
            throw new IOException("it does not hold it");
        }
    }

    @Override
    public void close() {
        try {
            listener.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
