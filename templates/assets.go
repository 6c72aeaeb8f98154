package templates

import (
	"crypto/sha256"
	"encoding/hex"
	"sync"
)

// Asset returns a file of the folder static.
func Asset(name string) ([]byte, error) { return files.ReadFile("static/" + name) }

var assetPaths sync.Map

// AssetPath returns the address of a static file. It changes with the file, so a browser may keep it.
func AssetPath(name string) (string, error) {
	if path, ok := assetPaths.Load(name); ok {
		return path.(string), nil
	}
	file, err := Asset(name)
	if err != nil {
		return "", err
	}
	sum := sha256.Sum256(file)
	path := "/static/" + name + "?v=" + hex.EncodeToString(sum[:5])
	assetPaths.Store(name, path)
	return path, nil
}
