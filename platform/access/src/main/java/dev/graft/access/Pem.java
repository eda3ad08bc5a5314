package dev.graft.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.KeySpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;

/** Reads PEM files, for which Java 17 has no reader of keys. */
final class Pem {
    private static final Pattern BLOCK =
            Pattern.compile("-----BEGIN ([A-Z ]+)-----(.*?)-----END \\1-----", Pattern.DOTALL);
    private static final byte SEQUENCE = 0x30;
    private static final byte OCTETS = 0x04;

    private Pem() {}

    static List<Certificate> certificates(byte[] file) throws GeneralSecurityException {
        List<Certificate> chain = new ArrayList<>();
        for (MatchResult block : blocks(file, "CERTIFICATE")) {
            chain.add(
                    CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(body(block))));
        }
        return chain;
    }

    /** Returns the key that belongs to a certificate, from PKCS#8, plain or encrypted, or from PKCS#1 or SEC 1. */
    static PrivateKey key(byte[] file, PublicKey certified, char[] password)
            throws IOException, GeneralSecurityException {
        MatchResult block = blocks(file, "PRIVATE KEY").get(0);
        if (block.group(2).contains("Proc-Type")) {
            throw new IOException("its key is encrypted in an old way; convert it with openssl pkcs8 -topk8");
        }
        KeySpec encoded =
                switch (block.group(1)) {
                    case "PRIVATE KEY" -> new PKCS8EncodedKeySpec(body(block));
                    case "ENCRYPTED PRIVATE KEY" -> decrypt(body(block), password);
                    default -> wrap(body(block), certified);
                };
        try {
            PrivateKey key = KeyFactory.getInstance(certified.getAlgorithm()).generatePrivate(encoded);
            if (signs(key, certified)) {
                return key;
            }
        } catch (InvalidKeySpecException | SignatureException ofAnotherKind) {
            // The message below fits this too.
        }
        throw new IOException("its key does not belong to the certificate");
    }

    private static List<MatchResult> blocks(byte[] file, String label) throws GeneralSecurityException {
        List<MatchResult> blocks = BLOCK.matcher(new String(file, UTF_8))
                .results()
                .filter(block -> block.group(1).endsWith(label))
                .toList();
        if (blocks.isEmpty()) {
            throw new GeneralSecurityException("it holds no " + label.toLowerCase(Locale.ROOT) + " in PEM form");
        }
        return blocks;
    }

    private static byte[] body(MatchResult block) {
        return Base64.getMimeDecoder().decode(block.group(2));
    }

    private static KeySpec decrypt(byte[] bytes, char[] password) throws IOException {
        EncryptedPrivateKeyInfo info = new EncryptedPrivateKeyInfo(bytes);
        try {
            // Java 17 gives only the family's name, PBES2; the parameters say which of its ciphers it is.
            String name = String.valueOf(info.getAlgParameters()).startsWith("PBEWith")
                    ? info.getAlgParameters().toString()
                    : info.getAlgName();
            Cipher cipher = Cipher.getInstance(name);
            cipher.init(
                    Cipher.DECRYPT_MODE,
                    SecretKeyFactory.getInstance(name).generateSecret(new PBEKeySpec(password)),
                    info.getAlgParameters());
            return info.getKeySpec(cipher);
        } catch (GeneralSecurityException e) {
            throw new IOException("its key is encrypted, and the password does not open it");
        }
    }

    /** PKCS#8 is a version, the algorithm as the public key's encoding begins with it, and the bare key. */
    private static KeySpec wrap(byte[] bare, PublicKey certified) {
        byte[] info = certified.getEncoded();
        int start = 2 + (info[1] < 0 ? info[1] & 0x7f : 0);
        byte[] algorithm = Arrays.copyOfRange(info, start, start + 2 + info[start + 1]);
        return new PKCS8EncodedKeySpec(der(SEQUENCE, new byte[] {2, 1, 0}, algorithm, der(OCTETS, bare)));
    }

    private static byte[] der(byte tag, byte[]... parts) {
        ByteArrayOutputStream content = new ByteArrayOutputStream();
        Stream.of(parts).forEach(content::writeBytes);
        int size = content.size();
        ByteBuffer out = ByteBuffer.allocate(size + 4).put(tag);
        if (size > 0xff) {
            out.put((byte) 0x82).put((byte) (size >> 8));
        } else if (size > 0x7f) {
            out.put((byte) 0x81);
        }
        out.put((byte) size).put(content.toByteArray());
        return Arrays.copyOf(out.array(), out.position());
    }

    private static boolean signs(PrivateKey key, PublicKey certified) throws GeneralSecurityException {
        Signature signature = Signature.getInstance(
                switch (key.getAlgorithm()) {
                    case "RSA" -> "SHA256withRSA";
                    case "EC" -> "SHA256withECDSA";
                    default -> key.getAlgorithm();
                });
        signature.initSign(key);
        signature.update((byte) 1);
        byte[] signed = signature.sign();
        signature.initVerify(certified);
        signature.update((byte) 1);
        return signature.verify(signed);
    }
}
