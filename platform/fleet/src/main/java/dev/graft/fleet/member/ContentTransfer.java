package dev.graft.fleet.member;

import static java.nio.charset.StandardCharsets.US_ASCII;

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
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import javax.crypto.Cipher;
import javax.crypto.CipherInputStream;
import javax.crypto.CipherOutputStream;
import javax.crypto.Mac;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Hands out content by its hash to whoever has the fleet's key. Members have no certificates, and Java's TLS takes no
 * shared key, so it is not TLS:
 *
 * <pre>
 * holder: the version, a nonce
 * asker:  a nonce, the hash under AES-GCM
 * holder: 0, or 1 and the content under AES-CTR
 * </pre>
 *
 * Each key is an HMAC of its purpose and both nonces, so it serves once. The hash vouches for the content.
 */
final class ContentTransfer implements AutoCloseable {
    private static final int VERSION = 1;
    private static final int NONCE_BYTES = 16;
    private static final int REQUEST_BYTES = 48;
    private static final int CONNECT_MILLIS = 3000;
    private static final int PATIENCE_MILLIS = 20_000;
    private static final SecureRandom RANDOM = new SecureRandom();

    private final ServerSocket listener;
    private final Semaphore room = new Semaphore(64);
    private final Blobs content;
    private final Supplier<String> key;

    ContentTransfer(InetSocketAddress address, Blobs content, Supplier<String> key) throws IOException {
        this.listener = new ServerSocket(address.getPort(), 1024, address.getAddress());
        this.content = content;
        this.key = key;
        Member.spawn("listener", this::listen);
    }

    int port() {
        return listener.getLocalPort();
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
            socket.setSoTimeout(PATIENCE_MILLIS);
            socket.setTcpNoDelay(true);
            DataInputStream in = new DataInputStream(socket.getInputStream());
            OutputStream out = socket.getOutputStream();
            byte[] own = nonce();
            out.write(VERSION);
            out.write(own);
            Keys keys = new Keys(key.get(), own, read(in, NONCE_BYTES));
            byte[] hash = keys.forRequest(Cipher.DECRYPT_MODE).doFinal(read(in, REQUEST_BYTES));
            try (InputStream held = open(HexFormat.of().formatHex(hash))) {
                out.write(held != null ? 1 : 0);
                if (held != null) {
                    held.transferTo(new CipherOutputStream(out, keys.forContent()));
                }
            }
        } catch (IOException | GeneralSecurityException e) {
            LoggerFactory.getLogger("graft.fleet")
                    .debug("no content went to {}: {}", socket.getRemoteSocketAddress(), e.toString());
        } finally {
            room.release();
        }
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
     * @throws IOException with the words that follow the member's name
     */
    static void fetch(String address, String key, String sha, Path file) throws IOException {
        int colon = address.lastIndexOf(':');
        try (Socket socket = new Socket()) {
            socket.connect(
                    new InetSocketAddress(address.substring(0, colon), Integer.parseInt(address.substring(colon + 1))),
                    CONNECT_MILLIS);
            socket.setSoTimeout(PATIENCE_MILLIS);
            socket.setTcpNoDelay(true);
            DataInputStream in = new DataInputStream(socket.getInputStream());
            if (in.readByte() != VERSION) {
                throw new IOException("it speaks another protocol");
            }
            byte[] own = nonce();
            Keys keys = new Keys(key, read(in, NONCE_BYTES), own);
            socket.getOutputStream().write(own);
            socket.getOutputStream()
                    .write(keys.forRequest(Cipher.ENCRYPT_MODE)
                            .doFinal(HexFormat.of().parseHex(sha)));
            if (in.readByte() != 1) {
                throw new IOException("it does not hold it");
            }
            Jars.receive(new CipherInputStream(in, keys.forContent()), -1, file, done -> {});
        } catch (EOFException e) {
            throw new IOException("it refuses the fleet's key", e);
        } catch (GeneralSecurityException | IllegalArgumentException | IndexOutOfBoundsException e) {
            throw new IOException("it cannot be asked (" + e.getMessage() + ")", e);
        }
    }

    private static byte[] nonce() {
        byte[] nonce = new byte[NONCE_BYTES];
        RANDOM.nextBytes(nonce);
        return nonce;
    }

    private static byte[] read(DataInputStream in, int count) throws IOException {
        byte[] bytes = new byte[count];
        in.readFully(bytes);
        return bytes;
    }

    @SuppressWarnings("ArrayRecordComponent")
    private record Keys(String fleets, byte[] holders, byte[] askers) {
        Cipher forRequest(int mode) throws GeneralSecurityException {
            Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
            cipher.init(mode, derive("request"), new GCMParameterSpec(128, new byte[12]));
            return cipher;
        }

        /** In this mode, to encrypt is also to decrypt. */
        Cipher forContent() throws GeneralSecurityException {
            Cipher cipher = Cipher.getInstance("AES/CTR/NoPadding");
            cipher.init(Cipher.ENCRYPT_MODE, derive("content"), new IvParameterSpec(new byte[16]));
            return cipher;
        }

        private SecretKeySpec derive(String purpose) throws GeneralSecurityException {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(HexFormat.of().parseHex(fleets), mac.getAlgorithm()));
            mac.update(holders);
            mac.update(askers);
            return new SecretKeySpec(mac.doFinal(purpose.getBytes(US_ASCII)), "AES");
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
