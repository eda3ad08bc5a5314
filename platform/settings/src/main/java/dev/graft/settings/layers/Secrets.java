package dev.graft.settings.layers;

import dev.graft.settings.tree.Masking;
import dev.graft.settings.tree.Passwords;
import dev.graft.settings.tree.Setting;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The keys and values known to be secret. Any thread may use it. */
public final class Secrets {
    private final Set<String> keys = ConcurrentHashMap.newKeySet();
    private final Set<String> values = ConcurrentHashMap.newKeySet();
    private final Map<Object, Set<String>> ofCalls = new ConcurrentHashMap<>();

    public Secrets(Set<String> storedKeys) {
        keys.addAll(storedKeys);
    }

    /** Returns the keys in the form that a revision stores, so that they stay secret after their plugin is gone. */
    public Set<String> keys() {
        return Set.copyOf(keys);
    }

    public void learnKey(String pid, String key) {
        keys.add(Masking.id(pid, key));
    }

    public void learnValues(Collection<String> texts) {
        values.addAll(texts);
    }

    /** Learns the values of those settings that are secret, the passwords inside all, and so for what they override. */
    public void learn(String pid, Collection<Setting> settings) {
        for (Setting setting : settings) {
            if (setting.secret() || isSecret(pid, setting.key())) {
                values.addAll(setting.texts());
            }
            setting.texts().forEach(text -> values.addAll(Passwords.in(text)));
            learn(pid, setting.overridden());
        }
    }

    /** Treats values as secret until what brought them, such as a call, is released or brings others. */
    public void hold(Object call, Set<String> texts) {
        ofCalls.put(call, texts);
    }

    public void release(Object call) {
        ofCalls.remove(call);
    }

    public boolean isSecret(String pid, String key) {
        return Masking.isSecret(keys, pid, key);
    }

    /** Returns a setting's value as it may be shown: a string, or a list of them. */
    public Object shown(String pid, Setting setting) {
        if (setting.secret() || isSecret(pid, setting.key())) {
            return Masking.MASK;
        }
        List<String> texts = setting.texts().stream().map(this::scrub).toList();
        return setting.list() ? texts : texts.get(0);
    }

    /** Scrubs each string in maps and lists. */
    public @Nullable Object scrubAll(@Nullable Object json) {
        if (json instanceof Map<?, ?> members) {
            Map<Object, @Nullable Object> scrubbed = new LinkedHashMap<>();
            members.forEach((key, value) -> scrubbed.put(key, scrubAll(value)));
            return scrubbed;
        }
        return json instanceof List<?> items
                ? items.stream().map(this::scrubAll).toList()
                : json instanceof String text ? scrub(text) : json;
    }

    public String scrub(String text) {
        String scrubbed = Masking.scrub(text, values);
        for (Set<String> texts : ofCalls.values()) {
            scrubbed = Masking.scrub(scrubbed, texts);
        }
        return Passwords.mask(scrubbed);
    }
}
