package dev.graft.runtime.jars;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.ServerSettings;
import dev.graft.settings.bind.PluginCode;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSigner;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PublicKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A trust store. It is read anew for each jar, so a key that is taken out of it is revoked at once. */
public record TrustStore(Path store, Optional<String> password) {
    private static final Pattern SIGNATURE = Pattern.compile("META-INF/[^/]+\\.(?i:SF|RSA|DSA|EC)");

    /** Returns whose jars may be installed, or nothing if anyone's may. */
    public static Optional<TrustStore> of(ServerSettings settings) {
        return settings.trustStore().map(store -> new TrustStore(store, settings.trustStorePassword()));
    }

    /**
     * Returns the trusted keys.
     *
     * @throws IOException in words for the operator
     */
    public Set<PublicKey> keys() throws IOException {
        try {
            byte[] bytes = Files.readAllBytes(store);
            List<Certificate> certificates = new ArrayList<>();
            if (new String(bytes, StandardCharsets.ISO_8859_1).contains("-----BEGIN CERTIFICATE-----")) {
                certificates.addAll(
                        CertificateFactory.getInstance("X.509").generateCertificates(new ByteArrayInputStream(bytes)));
            } else if (bytes.length > 0) {
                KeyStore keys = KeyStore.getInstance(
                        store.toFile(), password.map(String::toCharArray).orElse(null));
                for (String alias : Collections.list(keys.aliases())) {
                    Optional.ofNullable(keys.getCertificate(alias)).ifPresent(certificates::add);
                }
            }
            return certificates.stream().map(Certificate::getPublicKey).collect(toSet());
        } catch (IOException | GeneralSecurityException e) {
            throw new IOException("the trust store " + store + " cannot be read (" + PluginCode.reason(e) + ")");
        }
    }

    /**
     * Checks that a trusted key has signed every entry of a jar, and that none has been taken out.
     *
     * @throws IOException with the reason that the jar is not trusted
     */
    void verify(Path file) throws IOException {
        Set<PublicKey> keys = keys();
        try (JarFile jar = new JarFile(file.toFile(), true)) {
            Manifest manifest = jar.getManifest();
            if (manifest == null
                    || jar.stream()
                            .noneMatch(
                                    entry -> SIGNATURE.matcher(entry.getName()).matches())) {
                throw new IOException("it is not signed, and the trust-store asks for that");
            }
            Set<String> seen = new HashSet<>();
            for (JarEntry entry : Collections.list(jar.entries())) {
                if (!seen.add(entry.getName())) {
                    throw new IOException("it holds the entry " + entry.getName() + " twice");
                }
                if (!(entry.isDirectory() && entry.getSize() == 0)
                        && !SIGNATURE.matcher(entry.getName()).matches()) {
                    verify(jar, entry, keys);
                }
            }
            for (Map.Entry<String, Attributes> listed : manifest.getEntries().entrySet()) {
                if (!seen.contains(listed.getKey())
                        && listed.getValue().keySet().toString().contains("-Digest")) {
                    throw new IOException("the entry " + listed.getKey() + " was taken out after it was signed");
                }
            }
        } catch (SecurityException e) {
            throw new IOException("it was changed after it was signed (" + e.getMessage() + ")");
        }
    }

    private void verify(JarFile jar, JarEntry entry, Set<PublicKey> keys) throws IOException {
        // The signers are known only once the entry has been read to its end.
        try (InputStream in = jar.getInputStream(entry)) {
            in.transferTo(OutputStream.nullOutputStream());
        }
        CodeSigner[] signers = entry.getCodeSigners();
        if (signers == null) {
            throw new IOException("no valid signature covers its entry " + entry.getName());
        }
        // Only the first of a chain has signed; anyone can append a trusted certificate to it.
        if (Stream.of(signers)
                .noneMatch(signer -> keys.contains(
                        signer.getSignerCertPath().getCertificates().get(0).getPublicKey()))) {
            throw new IOException("it is not signed by a key in the trust store " + store
                    + (keys.isEmpty() && password.isEmpty()
                            ? ", which shows no key without trust-store-password"
                            : ""));
        }
    }

    @Override
    public String toString() {
        return store.toString();
    }
}
