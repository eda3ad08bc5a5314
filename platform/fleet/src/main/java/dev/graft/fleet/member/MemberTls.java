package dev.graft.fleet.member;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.ECGenParameterSpec;
import java.util.Base64;
import java.util.HexFormat;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;

/**
 * TLS between members. Each makes a key that never leaves its memory, and puts the certificate into its report. ZooKeeper
 * thus vouches for it, as it does for the code that the members run.
 *
 * @param certificate in Base64
 */
record MemberTls(String certificate, SSLSocketFactory sockets) {
    private static final String[] PROTOCOLS = {"TLSv1.3"};
    // In DER: ECDSA with SHA-256, the name CN=graft, and a validity from 1970 without an end.
    private static final String ALGORITHM = "300a06082a8648ce3d040302";
    private static final String NAME = "3010310e300c06035504030c056772616674";
    private static final String VALIDITY = "3020170d3730303130313030303030305a180f39393939313233313233353935395a";
    private static final String SEQUENCE = "30";
    private static final String BIT_STRING = "03";
    private static final HexFormat HEX = HexFormat.of();

    /** The JDK has no public way to make a certificate, and a library for these few bytes would weigh megabytes. */
    static MemberTls create() throws IOException, GeneralSecurityException {
        KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
        generator.initialize(new ECGenParameterSpec("secp256r1"));
        KeyPair pair = generator.generateKeyPair();
        String signed = der(
                SEQUENCE,
                "020101" + ALGORITHM + NAME + VALIDITY + NAME
                        + HEX.formatHex(pair.getPublic().getEncoded()));
        Signature signature = Signature.getInstance("SHA256withECDSA");
        signature.initSign(pair.getPrivate());
        signature.update(HEX.parseHex(signed));
        String certificate = Base64.getEncoder()
                .encodeToString(HEX.parseHex(der(
                        SEQUENCE, signed + ALGORITHM + der(BIT_STRING, "00" + HEX.formatHex(signature.sign())))));

        KeyStore store = emptyStore();
        store.setKeyEntry("own", pair.getPrivate(), new char[0], new Certificate[] {parse(certificate)});
        KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keys.init(store, new char[0]);
        SSLContext context = SSLContext.getInstance(PROTOCOLS[0]);
        context.init(keys.getKeyManagers(), new TrustManager[0], null);
        return new MemberTls(certificate, context.getSocketFactory());
    }

    private static String der(String tag, String content) {
        int length = content.length() / 2;
        return tag + (length < 128 ? "%02x" : length < 256 ? "81%02x" : "82%04x").formatted(length) + content;
    }

    private static Certificate parse(String certificate) throws GeneralSecurityException {
        return CertificateFactory.getInstance("X.509")
                .generateCertificate(
                        new ByteArrayInputStream(Base64.getDecoder().decode(certificate)));
    }

    private static KeyStore emptyStore() throws IOException, GeneralSecurityException {
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, null);
        return store;
    }

    /** Takes a connection of which the first byte has been read. */
    Socket accept(Socket socket, int first) throws IOException {
        return restricted(sockets.createSocket(socket, new ByteArrayInputStream(new byte[] {(byte) first}), true));
    }

    /** Returns what makes connections that trust one certificate, and no other. */
    static SSLSocketFactory trusting(String certificate) throws IOException, GeneralSecurityException {
        KeyStore store = emptyStore();
        store.setCertificateEntry("holder", parse(certificate));
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(store);
        SSLContext context = SSLContext.getInstance(PROTOCOLS[0]);
        context.init(null, trust.getTrustManagers(), null);
        return context.getSocketFactory();
    }

    static Socket restricted(Socket socket) {
        ((SSLSocket) socket).setEnabledProtocols(PROTOCOLS);
        return socket;
    }
}
