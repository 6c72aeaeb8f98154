package store

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"errors"
)

// FileHash returns the name under which a file is kept.
func FileHash(file []byte) string {
	sum := sha256.Sum256(file)
	return hex.EncodeToString(sum[:])
}

// Keep stores an attachment together with the entry that names it.
func (w *Writer) Keep(file []byte) error {
	_, err := w.tx.ExecContext(w.ctx, `INSERT INTO files VALUES ($1, $2) ON CONFLICT DO NOTHING`, FileHash(file), file)
	return err
}

// File returns the attachment with that hash.
func (s *Store) File(ctx context.Context, hash string) (file []byte, ok bool, err error) {
	err = s.db.QueryRowContext(ctx, `SELECT body FROM files WHERE sha256 = $1`, hash).Scan(&file)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, false, nil
	}
	return file, err == nil, err
}
