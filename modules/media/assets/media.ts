import './picker.ts'
import './uploader.ts'
