package dev.graft.settings.encoding;

import java.util.Optional;
import org.mozilla.universalchardet.Constants;
import org.mozilla.universalchardet.UniversalDetector;

/** Mozilla's statistical detector. It errs on short text, so it is never trusted to choose how a file is read. */
final class Detector {
    private Detector() {}

    /** Returns the likeliest code page, unless that is Windows-1252 or none is likely. */
    static Optional<String> foreignCodePage(byte[] bytes) {
        UniversalDetector detector = new UniversalDetector();
        detector.handleData(bytes);
        detector.dataEnd();
        return Optional.ofNullable(detector.getDetectedCharset())
                .filter(name -> !name.equals(Constants.CHARSET_WINDOWS_1252) && !name.equals(Constants.CHARSET_UTF_8));
    }
}
