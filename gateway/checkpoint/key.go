package checkpoint

import (
	"crypto/ed25519"
	"crypto/x509"
	"encoding/pem"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// MaxKeyBytes limits a key file, which has about a hundred bytes.
const MaxKeyBytes = 64 << 10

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
