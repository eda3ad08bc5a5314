package dev.graft.fleet.member;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.HexFormat;
import javax.crypto.Cipher;
import javax.crypto.CipherInputStream;
import javax.crypto.CipherOutputStream;
import javax.crypto.Mac;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * The protocol by which 1.0.0 hands out content, for as long as a member runs that.
 *
 * <pre>
 * holder: the version, a nonce
 * asker:  a nonce, the hash under AES-GCM
 * holder: 0, or 1 and the content under AES-CTR
 * </pre>
 *
 * Each key is an HMAC of its purpose and both nonces, so it serves once. The hash vouches for the content.
 */
final class OldTransfer {
    private static final int VERSION = 1;
    private static final int NONCE_BYTES = 16;
    private static final int REQUEST_BYTES = 48;
    private static final SecureRandom RANDOM = new SecureRandom();

    private OldTransfer() {}

    /** Reads an asker's request. */
    static ContentTransfer.Asked accept(Socket socket, String key) throws IOException, GeneralSecurityException {
        DataInputStream in = new DataInputStream(socket.getInputStream());
        OutputStream out = socket.getOutputStream();
        byte[] own = nonce();
        out.write(VERSION);
        out.write(own);
        Keys keys = new Keys(key, own, read(in, NONCE_BYTES));
        byte[] hash = keys.forRequest(Cipher.DECRYPT_MODE).doFinal(read(in, REQUEST_BYTES));
        return new ContentTransfer.Asked(
                HexFormat.of().formatHex(hash), out, new CipherOutputStream(out, keys.forContent()));
    }

    /** Returns the content that a holder sends. */
    static InputStream ask(Socket socket, String key, String sha) throws IOException, GeneralSecurityException {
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
        ContentTransfer.requireHeld(in);
        return new CipherInputStream(in, keys.forContent());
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
}
