package store

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
)

// FileHash returns the name under which a file is kept.
func FileHash(file []byte) string {
	sum := sha256.Sum256(file)
	return hex.EncodeToString(sum[:])
}

// File returns the attachment with that hash.
func (s *Store) File(ctx context.Context, hash string) (file []byte, ok bool, err error) {
	if _, malformed := hex.DecodeString(hash); malformed == nil {
		err = s.pool.query(ctx, statement{`SELECT body FROM files WHERE sha256 = $1`, []any{hash}, func(row scanner) error {
			ok = true
			return row.Scan(&file)
		}})
	}
	return file, ok && err == nil, err
}

func (w *Writer) keepFile(hash string, file []byte) {
	w.pipe.later(`INSERT INTO files VALUES ($1, $2) ON CONFLICT DO NOTHING`, hash, file)
}
