package dev.graft.e2e;

import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/** A key made by the JDK's own tools. */
record Keystore(Graft graft, Path file) {
    static final String PASSWORD = "for-the-test";

    static Keystore make(Graft graft, String name) throws Exception {
        return make(graft, name, "-1d");
    }

    /** @param start when its 90 days begin, such as {@code -1d} */
    static Keystore make(Graft graft, String name, String start) throws Exception {
        Keystore keys = new Keystore(graft, graft.home.resolve("outside/" + name + ".p12"));
        keys.tool(
                "keytool",
                "-genkeypair",
                "-alias",
                "key",
                "-keyalg",
                "EC",
                "-startdate",
                start,
                "-dname",
                "CN=" + name,
                "-ext",
                "san=ip:127.0.0.1");
        return keys;
    }

    private void tool(String name, String... arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/" + name));
        command.addAll(List.of(arguments));
        command.addAll(List.of("-keystore", file.toString(), "-storepass", PASSWORD));
        graft.start(command).ok();
    }

    KeyStore load() throws Exception {
        return KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
    }

    String pem() throws Exception {
        return "-----BEGIN CERTIFICATE-----\n"
                + Base64.getMimeEncoder()
                        .encodeToString(load().getCertificate("key").getEncoded()) + "\n-----END CERTIFICATE-----\n";
    }

    String sign(Jar jar) throws Exception {
        String path = graft.outside(jar);
        tool("jarsigner", path, "key");
        return path;
    }
}
