package checkpoint

import (
	"crypto/ed25519"
	"crypto/sha256"
	"crypto/x509"
	"encoding/hex"
	"encoding/pem"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// MaxKeyBytes limits a key file, which has about a hundred bytes.
const MaxKeyBytes = 64 << 10

// Keys are those of one site.
type Keys struct {
	Own   ed25519.PrivateKey  // Nil for none.
	Peers []ed25519.PublicKey // The other railway's.
}

// Public returns the half of the site's own key that others hold, if it has one.
func (k Keys) Public() []ed25519.PublicKey {
	if k.Own == nil {
		return nil
	}
	return []ed25519.PublicKey{k.Own.Public().(ed25519.PublicKey)}
}

// Apart refuses a key that is given for both railways: one alone could then sign for the two.
func Apart(ours, theirs []ed25519.PublicKey) error {
	for _, key := range ours {
		if slices.ContainsFunc(theirs, func(other ed25519.PublicKey) bool { return key.Equal(other) }) {
			return Error{Kind: "same_key"}
		}
	}
	return nil
}

// Fingerprint is short enough to be compared over the telephone: 128 bits of the key's SHA-256.
func Fingerprint(key ed25519.PublicKey) string {
	sum := sha256.Sum256(key)
	var groups []string
	for group := range slices.Chunk(sum[:16], 2) {
		groups = append(groups, hex.EncodeToString(group))
	}
	return strings.Join(groups, " ")
}

// NewKey returns a new pair of keys, in the PEM files that OpenSSL also reads and writes.
func NewKey() (private, public []byte, err error) {
	publicKey, privateKey, err := ed25519.GenerateKey(nil)
	if err == nil {
		private, err = x509.MarshalPKCS8PrivateKey(privateKey)
	}
	if err == nil {
		public, err = x509.MarshalPKIXPublicKey(publicKey)
	}
	return pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private}),
		pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: public}), err
}

// ParsePrivate reads the operator's key.
func ParsePrivate(file []byte) (ed25519.PrivateKey, error) {
	return parse[ed25519.PrivateKey](file, x509.ParsePKCS8PrivateKey, "not_private")
}

// ParsePublic reads the half of it that the railways hold.
func ParsePublic(file []byte) (ed25519.PublicKey, error) {
	return parse[ed25519.PublicKey](file, x509.ParsePKIXPublicKey, "not_public")
}

func parse[K any](file []byte, decode func([]byte) (any, error), problem string) (key K, err error) {
	file, _, _ = transform.Bytes(unicode.BOMOverride(transform.Nop), file) // What it cannot read is no key.
	if block, _ := pem.Decode(file); block != nil {
		decoded, _ := decode(block.Bytes)
		if key, ok := decoded.(K); ok {
			return key, nil
		}
	}
	return key, Error{Kind: problem}
}
