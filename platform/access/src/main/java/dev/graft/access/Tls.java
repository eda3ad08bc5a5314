package dev.graft.access;

import dev.graft.api.CommandException;
import dev.graft.api.Help;
import dev.graft.api.Secret;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.UnrecoverableKeyException;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** Where the server's certificate and key are. */
public record Tls(
        @Help("A PEM file with the server's certificate, and then the rest of its chain.")
        Optional<Path> certificate,

        @Help("A PEM file with its private key, if that is not in the same file.")
        Optional<Path> key,

        @Help("A PKCS#12 file with both, in place of the PEM files.")
        Optional<Path> keyStore,

        @Help("The password of the PKCS#12 file, or of an encrypted PEM key.") @Secret
        Optional<String> password) {

    public Tls {
        if (certificate.isPresent() && keyStore.isPresent()) {
            throw new IllegalArgumentException("give either a certificate or a key-store, not both");
        }
        if (key.isPresent() && certificate.isEmpty()) {
            throw new IllegalArgumentException("a key needs its certificate");
        }
    }

    /** A private key with its certificates, the server's own first. */
    public record Identity(PrivateKey key, List<Certificate> chain) {
        public Instant expires() {
            return ((X509Certificate) chain.get(0)).getNotAfter().toInstant();
        }

        /** Returns why clients refuse the certificate at a time, as the end of a sentence about it. */
        public Optional<String> fault(Instant now) {
            Instant begins = ((X509Certificate) chain.get(0)).getNotBefore().toInstant();
            return now.isBefore(begins)
                    ? Optional.of("is not valid before " + begins)
                    : Optional.of("has expired at " + expires()).filter(words -> now.isAfter(expires()));
        }
    }

    public boolean isOn() {
        return certificate.isPresent() || keyStore.isPresent();
    }

    /**
     * Reads the files as they are now.
     *
     * @throws CommandException if they cannot serve
     */
    public Identity read() {
        Path file = keyStore.or(() -> certificate).orElseThrow();
        char[] secret = password.orElse("").toCharArray();
        try {
            if (keyStore.isPresent()) {
                return fromStore(bytes(file), secret);
            }
            List<Certificate> chain = Pem.certificates(bytes(file));
            file = key.orElse(file);
            return new Identity(Pem.key(bytes(file), chain.get(0).getPublicKey(), secret), chain);
        } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
            throw new CommandException(file + " cannot be used for TLS: " + e.getMessage());
        }
    }

    private static byte[] bytes(Path file) throws IOException {
        if (!Files.isRegularFile(file) || !Files.isReadable(file) || Files.size(file) > 1 << 20) {
            throw new IOException(
                    Files.exists(file) ? "it is not a readable file of at most 1 MB" : "it does not exist");
        }
        return Files.readAllBytes(file);
    }

    private static Identity fromStore(byte[] bytes, char[] password) throws IOException, GeneralSecurityException {
        KeyStore store = KeyStore.getInstance("PKCS12");
        try {
            store.load(new ByteArrayInputStream(bytes), password);
        } catch (IOException e) {
            throw new IOException(
                    e.getCause() instanceof UnrecoverableKeyException
                            ? "the password is wrong"
                            : "it is no PKCS#12 file");
        }
        for (String alias : Collections.list(store.aliases())) {
            if (store.getKey(alias, password) instanceof PrivateKey key && store.getCertificateChain(alias) != null) {
                return new Identity(key, List.of(store.getCertificateChain(alias)));
            }
        }
        throw new IOException("it holds no private key with a certificate");
    }
}
