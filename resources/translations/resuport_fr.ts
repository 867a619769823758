<?xml version='1.0' encoding='utf-8'?>
<TS version="2.1" language="fr">
  <context>
    <name>Resuport</name>
    <message>
      <source> in {}</source>
      <translation> dans {}</translation>
    </message>
    <message>
      <source>&amp;About</source>
      <translation>À &amp;propos</translation>
    </message>
    <message>
      <source>&amp;Appearance</source>
      <translation>&amp;Apparence</translation>
    </message>
    <message>
      <source>&amp;Back</source>
      <translation>&amp;Précédent</translation>
    </message>
    <message>
      <source>&amp;Colours</source>
      <translation>&amp;Couleurs</translation>
    </message>
    <message>
      <source>&amp;Edit</source>
      <translation>É&amp;dition</translation>
    </message>
    <message>
      <source>&amp;File</source>
      <translation>&amp;Fichier</translation>
    </message>
    <message>
      <source>&amp;Help</source>
      <translation>A&amp;ide</translation>
    </message>
    <message>
      <source>&amp;Language</source>
      <translation>&amp;Langue</translation>
    </message>
    <message>
      <source>&amp;Mouse and keys</source>
      <translation>&amp;Souris et clavier</translation>
    </message>
    <message>
      <source>&amp;Next</source>
      <translation>&amp;Suivant</translation>
    </message>
    <message>
      <source>&amp;Open…</source>
      <translation>&amp;Ouvrir…</translation>
    </message>
    <message>
      <source>&amp;Quit</source>
      <translation>&amp;Quitter</translation>
    </message>
    <message>
      <source>&amp;Redo</source>
      <translation>&amp;Rétablir</translation>
    </message>
    <message>
      <source>&amp;Save as a recipe…</source>
      <translation>&amp;Enregistrer comme recette…</translation>
    </message>
    <message>
      <source>&amp;Undo</source>
      <translation>&amp;Annuler</translation>
    </message>
    <message>
      <source>3D view. Arrow keys turn it; plus and minus zoom.</source>
      <translation>Vue 3D. Les flèches la tournent ; plus et moins zooment.</translation>
    </message>
    <message>
      <source>4 (datasets 15, 71, 752)</source>
      <translation>4 (datasets 15, 71, 752)</translation>
    </message>
    <message>
      <source>5 (datasets 781, 780, 752)</source>
      <translation>5 (datasets 781, 780, 752)</translation>
    </message>
    <message>
      <source>A box also takes what is hidden behind</source>
      <translation>Un cadre prend aussi ce qui est caché derrière</translation>
    </message>
    <message>
      <source>A maximum or minimum is given with the name of its node or cell, without coordinates.</source>
      <translation>Un maximum ou un minimum est donné avec le nom de son nœud ou de sa maille, sans coordonnées.</translation>
    </message>
    <message>
      <source>A person: listing, minimum, maximum</source>
      <translation>Une personne : listing, minimum, maximum</translation>
    </message>
    <message>
      <source>A shell has three per layer: bottom, middle, top</source>
      <translation>Une coque en a trois par couche : inférieur, moyen, supérieur</translation>
    </message>
    <message>
      <source>A spreadsheet, pandas</source>
      <translation>Un tableur, pandas</translation>
    </message>
    <message>
      <source>A table has no place for the mesh's {}; no value is affected. Leave the mesh out (--no-mesh) if you need the values only.</source>
      <translation>Un tableau n’a pas de place pour le maillage ({}). Aucune valeur n’est touchée. Décochez le maillage s’il ne vous faut que les valeurs.</translation>
    </message>
    <message>
      <source>Add a file…</source>
      <translation>Ajouter un fichier…</translation>
    </message>
    <message>
      <source>All</source>
      <translation>Tout</translation>
    </message>
    <message>
      <source>All files (*)</source>
      <translation>Tous les fichiers (*)</translation>
    </message>
    <message>
      <source>All {} results</source>
      <translation>Les {} résultats</translation>
    </message>
    <message>
      <source>All, if the format can hold them</source>
      <translation>Tous, si le format le permet</translation>
    </message>
    <message>
      <source>All. For example: 0.2  0.5..1</source>
      <translation>Tous. Par exemple : 0,2  0,5..1</translation>
    </message>
    <message>
      <source>All. For example: 1, 4-9, last</source>
      <translation>Tous. Par exemple : 1, 4-9, last</translation>
    </message>
    <message>
      <source>An export is running. If you quit, it stops and nothing is written.</source>
      <translation>Un export est en cours. Si vous quittez, il s’arrête et rien n’est écrit.</translation>
    </message>
    <message>
      <source>Analysis</source>
      <translation>Analyse</translation>
    </message>
    <message>
      <source>Angle</source>
      <translation>Angle</translation>
    </message>
    <message>
      <source>Animate</source>
      <translation>Animer</translation>
    </message>
    <message>
      <source>As a table</source>
      <translation>En tableau</translation>
    </message>
    <message>
      <source>As a table for a spreadsheet</source>
      <translation>En tableau pour un tableur</translation>
    </message>
    <message>
      <source>As a tensor: XX YY ZZ XY (XZ YZ)</source>
      <translation>En tenseur : XX YY ZZ XY (XZ YZ)</translation>
    </message>
    <message>
      <source>As a vector: X Y (Z)</source>
      <translation>En vecteur : X Y (Z)</translation>
    </message>
    <message>
      <source>As in VTK 9.6 and earlier</source>
      <translation>Comme VTK 9.6 et avant</translation>
    </message>
    <message>
      <source>As in VTK 9.7 and later</source>
      <translation>Comme VTK 9.7 et après</translation>
    </message>
    <message>
      <source>As the system</source>
      <translation>Comme le système</translation>
    </message>
    <message>
      <source>Assign</source>
      <translation>Affecter</translation>
    </message>
    <message>
      <source>Axisymmetric</source>
      <translation>Axisymétrique</translation>
    </message>
    <message>
      <source>Beam</source>
      <translation>Poutre</translation>
    </message>
    <message>
      <source>Binary</source>
      <translation>Binaire</translation>
    </message>
    <message>
      <source>Both parts</source>
      <translation>Les deux parties</translation>
    </message>
    <message>
      <source>Browse…</source>
      <translation>Parcourir…</translation>
    </message>
    <message>
      <source>Buckling</source>
      <translation>Flambement</translation>
    </message>
    <message>
      <source>By their names</source>
      <translation>D’après leurs noms</translation>
    </message>
    <message>
      <source>Cancel</source>
      <translation>Annuler</translation>
    </message>
    <message>
      <source>Cancelled. Nothing was written, and any earlier file is untouched.</source>
      <translation>Export annulé. Rien n’a été écrit, et tout fichier antérieur est intact.</translation>
    </message>
    <message>
      <source>Case</source>
      <translation>Cas</translation>
    </message>
    <message>
      <source>Cast3M</source>
      <translation>Cast3M</translation>
    </message>
    <message>
      <source>Cast3M has eight capitals for each, all distinct</source>
      <translation>Cast3M admet huit majuscules par nom, tous distincts</translation>
    </message>
    <message>
      <source>Cast3M's are short</source>
      <translation>ceux de Cast3M sont courts</translation>
    </message>
    <message>
      <source>Cells</source>
      <translation>Mailles</translation>
    </message>
    <message>
      <source>Checking the choices…</source>
      <translation>Vérification des choix…</translation>
    </message>
    <message>
      <source>Choose steps by</source>
      <translation>Choisir les pas par</translation>
    </message>
    <message>
      <source>Click or drag a box. Shift adds, Ctrl removes, right-drag rotates</source>
      <translation>Cliquez ou tracez un cadre. Maj ajoute, Ctrl retire, le bouton droit tourne</translation>
    </message>
    <message>
      <source>Code_Aster takes a letter, then letters, digits or _, 24 at most</source>
      <translation>Code_Aster admet une lettre, puis des lettres, des chiffres ou _, 24 au plus</translation>
    </message>
    <message>
      <source>Code_Aster takes a letter, then letters, digits or _, 8 at most and all distinct</source>
      <translation>Code_Aster admet une lettre, puis des lettres, des chiffres ou _, 8 au plus et sans doublon</translation>
    </message>
    <message>
      <source>Code_Aster's usual one</source>
      <translation>Celui de Code_Aster par défaut</translation>
    </message>
    <message>
      <source>Code_Aster, Salome, MEDCoupling</source>
      <translation>Code_Aster, Salome, MEDCoupling</translation>
    </message>
    <message>
      <source>Code_Aster, the mesh alone</source>
      <translation>Code_Aster, le maillage seul</translation>
    </message>
    <message>
      <source>Colour by</source>
      <translation>Colorer par</translation>
    </message>
    <message>
      <source>Command line</source>
      <translation>Ligne de commande</translation>
    </message>
    <message>
      <source>Complex values</source>
      <translation>Valeurs complexes</translation>
    </message>
    <message>
      <source>Component shown</source>
      <translation>Composante affichée</translation>
    </message>
    <message>
      <source>Components</source>
      <translation>Composantes</translation>
    </message>
    <message>
      <source>Copy as</source>
      <translation>Copier en</translation>
    </message>
    <message>
      <source>Copy the details</source>
      <translation>Copier les détails</translation>
    </message>
    <message>
      <source>Count</source>
      <translation>Nombre</translation>
    </message>
    <message>
      <source>Criterion</source>
      <translation>Critère</translation>
    </message>
    <message>
      <source>Cut down to: {}</source>
      <translation>Réduit à : {}</translation>
    </message>
    <message>
      <source>Cut the mesh down to a part</source>
      <translation>Restreindre le maillage à une partie</translation>
    </message>
    <message>
      <source>Damping</source>
      <translation>Amortissement</translation>
    </message>
    <message>
      <source>Dark</source>
      <translation>Sombre</translation>
    </message>
    <message>
      <source>Dataset 2414</source>
      <translation>Dataset 2414</translation>
    </message>
    <message>
      <source>Dataset 2467 (pyuff)</source>
      <translation>Dataset 2467 (pyuff)</translation>
    </message>
    <message>
      <source>Dataset 2477 (Gmsh)</source>
      <translation>Dataset 2477 (Gmsh)</translation>
    </message>
    <message>
      <source>Datasets 55, 56, 57</source>
      <translation>Datasets 55, 56, 57</translation>
    </message>
    <message>
      <source>Deformed</source>
      <translation>Déformée</translation>
    </message>
    <message>
      <source>Dialect</source>
      <translation>Dialecte</translation>
    </message>
    <message>
      <source>Discrete</source>
      <translation>Discret</translation>
    </message>
    <message>
      <source>Do both: cut, and values on a part of that</source>
      <translation>Les deux : restreindre, et valeurs sur une partie</translation>
    </message>
    <message>
      <source>Drag to rotate, middle-drag to pan, scroll to zoom</source>
      <translation>Glissez pour tourner, bouton du milieu pour déplacer, molette pour zoomer</translation>
    </message>
    <message>
      <source>Draw the deformed shape</source>
      <translation>Dessiner la déformée</translation>
    </message>
    <message>
      <source>Draw the edges of cells</source>
      <translation>Dessiner les arêtes des mailles</translation>
    </message>
    <message>
      <source>Draw what is left out, faintly</source>
      <translation>Dessiner en transparence ce qui est écarté</translation>
    </message>
    <message>
      <source>E&amp;xport</source>
      <translation>E&amp;xporter</translation>
    </message>
    <message>
      <source>Each as a scalar</source>
      <translation>Chacune en scalaire</translation>
    </message>
    <message>
      <source>Edges</source>
      <translation>Arêtes</translation>
    </message>
    <message>
      <source>EnSight</source>
      <translation>EnSight</translation>
    </message>
    <message>
      <source>EnSight keeps about {} digits of each coordinate and value.</source>
      <translation>EnSight garde environ {} chiffres de chaque coordonnée et de chaque valeur.</translation>
    </message>
    <message>
      <source>EnSight takes 19 letters, digits or _</source>
      <translation>EnSight admet 19 lettres, chiffres ou _</translation>
    </message>
    <message>
      <source>Encoding</source>
      <translation>Codage</translation>
    </message>
    <message>
      <source>Every n-th step</source>
      <translation>Un pas sur n</translation>
    </message>
    <message>
      <source>Everything</source>
      <translation>Tout</translation>
    </message>
    <message>
      <source>Export</source>
      <translation>Export</translation>
    </message>
    <message>
      <source>Exporting…</source>
      <translation>Export en cours…</translation>
    </message>
    <message>
      <source>Field {} has values that are not read, on {}.</source>
      <translation>Le champ {} a des valeurs qui ne sont pas lues, sur {}.</translation>
    </message>
    <message>
      <source>Fields</source>
      <translation>Champs</translation>
    </message>
    <message>
      <source>Fields: {}</source>
      <translation>Champs : {}</translation>
    </message>
    <message>
      <source>File to write</source>
      <translation>Fichier à écrire</translation>
    </message>
    <message>
      <source>First correct the {} page.</source>
      <translation>Corrigez d’abord la page {}.</translation>
    </message>
    <message>
      <source>First lines</source>
      <translation>Premières lignes</translation>
    </message>
    <message>
      <source>Fit</source>
      <translation>Cadrer</translation>
    </message>
    <message>
      <source>Fit the model in the view (Ctrl+F)</source>
      <translation>Cadrer le modèle dans la vue (Ctrl+F)</translation>
    </message>
    <message>
      <source>For information</source>
      <translation>Pour information</translation>
    </message>
    <message>
      <source>Format</source>
      <translation>Format</translation>
    </message>
    <message>
      <source>Format: {}</source>
      <translation>Format : {}</translation>
    </message>
    <message>
      <source>Frequency</source>
      <translation>Fréquence</translation>
    </message>
    <message>
      <source>Frequency response</source>
      <translation>Réponse harmonique</translation>
    </message>
    <message>
      <source>From +X</source>
      <translation>Depuis +X</translation>
    </message>
    <message>
      <source>From +Y</source>
      <translation>Depuis +Y</translation>
    </message>
    <message>
      <source>From +Z</source>
      <translation>Depuis +Z</translation>
    </message>
    <message>
      <source>From −X</source>
      <translation>Depuis −X</translation>
    </message>
    <message>
      <source>From −Y</source>
      <translation>Depuis −Y</translation>
    </message>
    <message>
      <source>From −Z</source>
      <translation>Depuis −Z</translation>
    </message>
    <message>
      <source>GB</source>
      <translation>Go</translation>
    </message>
    <message>
      <source>Gauss points</source>
      <translation>points de Gauss</translation>
    </message>
    <message>
      <source>Ghost</source>
      <translation>Fantôme</translation>
    </message>
    <message>
      <source>Gmsh, Salome and pyuff cannot read I-DEAS version {}; choose the modern one for them.</source>
      <translation>Gmsh, Salome et pyuff ne lisent pas I-DEAS version {} ; choisissez pour eux la version moderne.</translation>
    </message>
    <message>
      <source>Gmsh, with the values</source>
      <translation>Gmsh, avec les valeurs</translation>
    </message>
    <message>
      <source>Green-Lagrange strain</source>
      <translation>déformations de Green-Lagrange</translation>
    </message>
    <message>
      <source>Group</source>
      <translation>Groupe</translation>
    </message>
    <message>
      <source>Groups</source>
      <translation>Groupes</translation>
    </message>
    <message>
      <source>Groups of the model</source>
      <translation>Groupes du modèle</translation>
    </message>
    <message>
      <source>I-DEAS 4</source>
      <translation>I-DEAS 4</translation>
    </message>
    <message>
      <source>I-DEAS 5</source>
      <translation>I-DEAS 5</translation>
    </message>
    <message>
      <source>Imaginary part</source>
      <translation>Partie imaginaire</translation>
    </message>
    <message>
      <source>In a shell, 1 is the bottom skin and {} is the top skin.</source>
      <translation>Dans une coque, 1 est la peau inférieure et {} la peau supérieure.</translation>
    </message>
    <message>
      <source>In the view: drag to rotate, middle-drag to pan, scroll to zoom. Arrow keys, + and − do the same.
Ctrl+F fits the model; Ctrl+0 to Ctrl+7 give the standard views.

Picking, on the Region page: click or drag a box. Shift adds, Ctrl removes, right-drag rotates.

Alt+1 to Alt+6 go to a page. Space ticks the highlighted rows. Ctrl+Z undoes.</source>
      <translation>Dans la vue : glissez pour tourner, bouton du milieu pour déplacer, molette pour zoomer. Les flèches, + et − font de même.
Ctrl+F cadre le modèle ; Ctrl+0 à Ctrl+7 donnent les vues standard.

Sélection, à la page Zone : cliquez ou tracez un cadre. Maj ajoute, Ctrl retire, le bouton droit tourne.

Alt+1 à Alt+6 mènent à une page. Espace coche les lignes en surbrillance. Ctrl+Z annule.</translation>
    </message>
    <message>
      <source>Invert</source>
      <translation>Inverser</translation>
    </message>
    <message>
      <source>Isometric</source>
      <translation>Isométrique</translation>
    </message>
    <message>
      <source>It says whether a step's value is a time or a frequency</source>
      <translation>Indique si la valeur d’un pas est un instant ou une fréquence</translation>
    </message>
    <message>
      <source>Iteration</source>
      <translation>Itération</translation>
    </message>
    <message>
      <source>Join the highlighted field and another into a complex one</source>
      <translation>Réunir le champ en surbrillance et un autre en un champ complexe</translation>
    </message>
    <message>
      <source>Keep all cell groups</source>
      <translation>Garder tous les groupes de mailles</translation>
    </message>
    <message>
      <source>Keep all node groups</source>
      <translation>Garder tous les groupes de nœuds</translation>
    </message>
    <message>
      <source>Kind</source>
      <translation>Nature</translation>
    </message>
    <message>
      <source>Kind of analysis</source>
      <translation>Type d’analyse</translation>
    </message>
    <message>
      <source>Kind of element</source>
      <translation>Type d’élément</translation>
    </message>
    <message>
      <source>Last only</source>
      <translation>Le dernier</translation>
    </message>
    <message>
      <source>Leave empty for an automatic scale</source>
      <translation>Laissez vide pour une échelle automatique</translation>
    </message>
    <message>
      <source>Leave out the % comments</source>
      <translation>Omettre les commentaires %</translation>
    </message>
    <message>
      <source>Legend</source>
      <translation>Légende</translation>
    </message>
    <message>
      <source>Level 3</source>
      <translation>Niveau 3</translation>
    </message>
    <message>
      <source>Light</source>
      <translation>Clair</translation>
    </message>
    <message>
      <source>Light these up in the view</source>
      <translation>Les mettre en évidence dans la vue</translation>
    </message>
    <message>
      <source>Load factor</source>
      <translation>Charge critique</translation>
    </message>
    <message>
      <source>MB</source>
      <translation>Mo</translation>
    </message>
    <message>
      <source>Magnitude</source>
      <translation>Norme</translation>
    </message>
    <message>
      <source>Max {} at {}</source>
      <translation>Max {}, {}</translation>
    </message>
    <message>
      <source>Mesh</source>
      <translation>Maillage</translation>
    </message>
    <message>
      <source>Mesh {} changes over {}; only its first state is read.</source>
      <translation>Le maillage {} évolue sur {} ; seul son premier état est lu.</translation>
    </message>
    <message>
      <source>Mesh: {}</source>
      <translation>Maillage : {}</translation>
    </message>
    <message>
      <source>Min {} at {}</source>
      <translation>Min {}, {}</translation>
    </message>
    <message>
      <source>Modal</source>
      <translation>Modale</translation>
    </message>
    <message>
      <source>Modal mass</source>
      <translation>Masse modale</translation>
    </message>
    <message>
      <source>Mode</source>
      <translation>Mode</translation>
    </message>
    <message>
      <source>Model</source>
      <translation>Modèle</translation>
    </message>
    <message>
      <source>Modern</source>
      <translation>Moderne</translation>
    </message>
    <message>
      <source>Modern (2411, 2412)</source>
      <translation>Moderne (2411, 2412)</translation>
    </message>
    <message>
      <source>Modulus</source>
      <translation>Module</translation>
    </message>
    <message>
      <source>Name the file to write.</source>
      <translation>Indiquez le fichier à écrire.</translation>
    </message>
    <message>
      <source>New name of the result</source>
      <translation>Nouveau nom du résultat</translation>
    </message>
    <message>
      <source>New names of the fields</source>
      <translation>Nouveaux noms des champs</translation>
    </message>
    <message>
      <source>No file has been opened yet</source>
      <translation>Aucun fichier n’a encore été ouvert</translation>
    </message>
    <message>
      <source>No value to show here at this step.</source>
      <translation>Aucune valeur à montrer ici pour ce pas.</translation>
    </message>
    <message>
      <source>Node and direction</source>
      <translation>Nœud et direction</translation>
    </message>
    <message>
      <source>Node group {} loses {} outside the kept cells.</source>
      <translation>Le groupe de nœuds {} perd {} hors des mailles conservées.</translation>
    </message>
    <message>
      <source>Node order of wedges</source>
      <translation>Ordre des nœuds des pentaèdres</translation>
    </message>
    <message>
      <source>Nodes</source>
      <translation>Nœuds</translation>
    </message>
    <message>
      <source>None</source>
      <translation>Aucun</translation>
    </message>
    <message>
      <source>None: the field is real</source>
      <translation>Aucune : le champ est réel</translation>
    </message>
    <message>
      <source>Nothing is lost, changed or guessed.</source>
      <translation>Rien n’est perdu, modifié ni supposé.</translation>
    </message>
    <message>
      <source>Notices</source>
      <translation>Avis</translation>
    </message>
    <message>
      <source>Notices, first lines and command</source>
      <translation>Avis, premières lignes et commande</translation>
    </message>
    <message>
      <source>Number format</source>
      <translation>Format des nombres</translation>
    </message>
    <message>
      <source>On line {}, {} is not the group's name: as in Code_Aster, its first member, {}, is taken for that. Write NOM={}.</source>
      <translation>Ligne {}, {} n’est pas le nom du groupe : comme dans Code_Aster, son premier membre, {}, en tient lieu. Écrivez NOM={}.</translation>
    </message>
    <message>
      <source>One IMPR_RESU call is needed; this text has {}.</source>
      <translation>Il faut un seul appel à IMPR_RESU ; ce texte en a {}.</translation>
    </message>
    <message>
      <source>One for the whole mesh</source>
      <translation>Une pour tout le maillage</translation>
    </message>
    <message>
      <source>One in</source>
      <translation>Un sur</translation>
    </message>
    <message>
      <source>One line each</source>
      <translation>Un par ligne</translation>
    </message>
    <message>
      <source>One per group, no cell twice</source>
      <translation>Une par groupe, sans maille en double</translation>
    </message>
    <message>
      <source>One per group, whole groups</source>
      <translation>Une par groupe, groupes entiers</translation>
    </message>
    <message>
      <source>Only 1D cells</source>
      <translation>Seulement les mailles 1D</translation>
    </message>
    <message>
      <source>Only 2D cells</source>
      <translation>Seulement les mailles 2D</translation>
    </message>
    <message>
      <source>Only 3D cells</source>
      <translation>Seulement les mailles 3D</translation>
    </message>
    <message>
      <source>Only cells that carry the chosen fields</source>
      <translation>Seulement les mailles qui portent les champs choisis</translation>
    </message>
    <message>
      <source>Only list fields and steps</source>
      <translation>Seulement la liste des champs et des pas</translation>
    </message>
    <message>
      <source>Only the maximum and where it is</source>
      <translation>Seulement le maximum et son lieu</translation>
    </message>
    <message>
      <source>Only the minimum and where it is</source>
      <translation>Seulement le minimum et son lieu</translation>
    </message>
    <message>
      <source>Only values from</source>
      <translation>Valeurs à partir de</translation>
    </message>
    <message>
      <source>Only values up to</source>
      <translation>Valeurs jusqu’à</translation>
    </message>
    <message>
      <source>Only…</source>
      <translation>Seulement…</translation>
    </message>
    <message>
      <source>Open</source>
      <translation>Ouvrir</translation>
    </message>
    <message>
      <source>Open &amp;recent</source>
      <translation>Fichiers &amp;récents</translation>
    </message>
    <message>
      <source>Open a MED result, a universal file, a .mail mesh or a recipe. You can also drop files here.</source>
      <translation>Ouvrez un résultat MED, un fichier universel, un maillage .mail ou une recette. Vous pouvez aussi les déposer ici.</translation>
    </message>
    <message>
      <source>Open a file first.</source>
      <translation>Ouvrez d’abord un fichier.</translation>
    </message>
    <message>
      <source>Open a result, or drop a file here.</source>
      <translation>Ouvrez un résultat, ou déposez un fichier ici.</translation>
    </message>
    <message>
      <source>Open folder</source>
      <translation>Ouvrir le dossier</translation>
    </message>
    <message>
      <source>OpenGL could not be started</source>
      <translation>OpenGL n’a pas pu démarrer</translation>
    </message>
    <message>
      <source>OpenGL {}.{} was found, and 3.2 is needed</source>
      <translation>OpenGL {}.{} est présent, et il faut la version 3.2</translation>
    </message>
    <message>
      <source>Open…</source>
      <translation>Ouvrir…</translation>
    </message>
    <message>
      <source>Optional. A model gives I-DEAS the right kind of element. Cells in no part of it are left out.</source>
      <translation>Facultatif. Un modèle donne à I-DEAS le bon type d’élément. Les mailles hors du modèle sont écartées.</translation>
    </message>
    <message>
      <source>Order</source>
      <translation>Ordre</translation>
    </message>
    <message>
      <source>ParaView, pyvista</source>
      <translation>ParaView, pyvista</translation>
    </message>
    <message>
      <source>Parameters (* for all)</source>
      <translation>Paramètres (* pour tous)</translation>
    </message>
    <message>
      <source>Parameters of each step</source>
      <translation>Paramètres de chaque pas</translation>
    </message>
    <message>
      <source>Part</source>
      <translation>Partie</translation>
    </message>
    <message>
      <source>Part and model</source>
      <translation>Partie et modèle</translation>
    </message>
    <message>
      <source>Parts</source>
      <translation>Parties</translation>
    </message>
    <message>
      <source>Parts of the model</source>
      <translation>Parties du modèle</translation>
    </message>
    <message>
      <source>Paste or edit a command above, then take its choices</source>
      <translation>Collez ou modifiez une commande ci-dessus, puis reprenez ses choix</translation>
    </message>
    <message>
      <source>Phase, in degrees</source>
      <translation>Phase, en degrés</translation>
    </message>
    <message>
      <source>Pick a group</source>
      <translation>Groupe</translation>
    </message>
    <message>
      <source>Pick cells</source>
      <translation>Mailles</translation>
    </message>
    <message>
      <source>Pick nodes</source>
      <translation>Nœuds</translation>
    </message>
    <message>
      <source>Pick the group under the cursor. Shift adds, Ctrl removes</source>
      <translation>Prend le groupe sous le curseur. Maj ajoute, Ctrl retire</translation>
    </message>
    <message>
      <source>Plane strain</source>
      <translation>Déformations planes</translation>
    </message>
    <message>
      <source>Plane stress</source>
      <translation>Contraintes planes</translation>
    </message>
    <message>
      <source>Play</source>
      <translation>Lecture</translation>
    </message>
    <message>
      <source>Play through the steps</source>
      <translation>Faire défiler les pas</translation>
    </message>
    <message>
      <source>Precision</source>
      <translation>Précision</translation>
    </message>
    <message>
      <source>Preparing the view…</source>
      <translation>Préparation de la vue…</translation>
    </message>
    <message>
      <source>Print node coordinates</source>
      <translation>Imprimer les coordonnées des nœuds</translation>
    </message>
    <message>
      <source>Program that will read the file</source>
      <translation>Programme qui lira le fichier</translation>
    </message>
    <message>
      <source>Progress</source>
      <translation>Avancement</translation>
    </message>
    <message>
      <source>Re&amp;load, keeping the choices</source>
      <translation>Re&amp;charger en gardant les choix</translation>
    </message>
    <message>
      <source>Reading the file…</source>
      <translation>Lecture du fichier…</translation>
    </message>
    <message>
      <source>Reading {}…</source>
      <translation>Lecture de {}…</translation>
    </message>
    <message>
      <source>Real part</source>
      <translation>Partie réelle</translation>
    </message>
    <message>
      <source>Recent files</source>
      <translation>Fichiers récents</translation>
    </message>
    <message>
      <source>Refuse to export if anything is lost</source>
      <translation>Refuser d’exporter en cas de perte</translation>
    </message>
    <message>
      <source>Region</source>
      <translation>Zone</translation>
    </message>
    <message>
      <source>Remove</source>
      <translation>Retirer</translation>
    </message>
    <message>
      <source>Renumber from 1, as Code_Aster does</source>
      <translation>Renuméroter depuis 1, comme Code_Aster</translation>
    </message>
    <message>
      <source>Replace</source>
      <translation>Remplacer</translation>
    </message>
    <message>
      <source>Result</source>
      <translation>Résultat</translation>
    </message>
    <message>
      <source>Result {} has none of the chosen steps and is left out.</source>
      <translation>Le résultat {} n’a aucun des pas choisis ; il est écarté.</translation>
    </message>
    <message>
      <source>Result {} has the time 999.999 at {}. Code_Aster stores that for steps with no time, such as load cases; tell them apart by order number.</source>
      <translation>Le résultat {} a l’instant 999.999 pour {}. Code_Aster l’écrit pour les pas sans instant, comme les cas de charge ; distinguez-les par leur numéro d’ordre.</translation>
    </message>
    <message>
      <source>Result {} is taken to be {}, with {} as step values. That is a guess; set the kind of analysis if it is wrong.</source>
      <translation>Le résultat {} est supposé {}, avec des {} pour valeurs des pas. Si c’est faux, indiquez le type d’analyse.</translation>
    </message>
    <message>
      <source>Results</source>
      <translation>Résultats</translation>
    </message>
    <message>
      <source>Results, meshes and recipes ({})</source>
      <translation>Résultats, maillages et recettes ({})</translation>
    </message>
    <message>
      <source>Resuport {}
Exports finite element results, as IMPR_RESU does, without the solver.</source>
      <translation>Resuport {}
Exporte des résultats éléments finis, comme IMPR_RESU, sans le solveur.</translation>
    </message>
    <message>
      <source>Rotate</source>
      <translation>Tourner</translation>
    </message>
    <message>
      <source>SCRAMBLED by the solver</source>
      <translation>MÉLANGÉ par le solveur</translation>
    </message>
    <message>
      <source>Salome, Gmsh, modal test programs</source>
      <translation>Salome, Gmsh, logiciels d’essais modaux</translation>
    </message>
    <message>
      <source>Same choices on &amp;another file…</source>
      <translation>Mêmes choix sur un &amp;autre fichier…</translation>
    </message>
    <message>
      <source>Save a picture</source>
      <translation>Enregistrer une image</translation>
    </message>
    <message>
      <source>Save a picture…</source>
      <translation>Enregistrer une image…</translation>
    </message>
    <message>
      <source>Save as a recipe</source>
      <translation>Enregistrer comme recette</translation>
    </message>
    <message>
      <source>Save as a recipe…</source>
      <translation>Enregistrer comme recette…</translation>
    </message>
    <message>
      <source>Scale of the deformed shape</source>
      <translation>Échelle de la déformée</translation>
    </message>
    <message>
      <source>Search in {}</source>
      <translation>Chercher dans {}</translation>
    </message>
    <message>
      <source>Search; * is a wildcard</source>
      <translation>Chercher ; * est un joker</translation>
    </message>
    <message>
      <source>Semicolons and decimal commas</source>
      <translation>Points-virgules et virgules décimales</translation>
    </message>
    <message>
      <source>Shell</source>
      <translation>Coque</translation>
    </message>
    <message>
      <source>Shift adds, Ctrl removes</source>
      <translation>Maj ajoute, Ctrl retire</translation>
    </message>
    <message>
      <source>Shortcuts</source>
      <translation>Raccourcis</translation>
    </message>
    <message>
      <source>Show</source>
      <translation>Voir</translation>
    </message>
    <message>
      <source>Solid</source>
      <translation>Volumique</translation>
    </message>
    <message>
      <source>Something is lost</source>
      <translation>Quelque chose est perdu</translation>
    </message>
    <message>
      <source>Something unexpected went wrong. Your choices are kept, and no file was changed.

{}</source>
      <translation>Une erreur inattendue est survenue. Vos choix sont conservés, et aucun fichier n’a été modifié.

{}</translation>
    </message>
    <message>
      <source>Something would be lost, and you asked to refuse that.</source>
      <translation>Il y aurait une perte, et vous avez demandé de la refuser.</translation>
    </message>
    <message>
      <source>Source</source>
      <translation>Source</translation>
    </message>
    <message>
      <source>Standard views</source>
      <translation>Vues standard</translation>
    </message>
    <message>
      <source>Static</source>
      <translation>Statique</translation>
    </message>
    <message>
      <source>Step shown</source>
      <translation>Pas affiché</translation>
    </message>
    <message>
      <source>Steps</source>
      <translation>Pas</translation>
    </message>
    <message>
      <source>Steps of the export</source>
      <translation>Étapes de l’export</translation>
    </message>
    <message>
      <source>Steps to export</source>
      <translation>Pas à exporter</translation>
    </message>
    <message>
      <source>Steps: {}</source>
      <translation>Pas : {}</translation>
    </message>
    <message>
      <source>Stop and quit</source>
      <translation>Arrêter et quitter</translation>
    </message>
    <message>
      <source>Sub-point</source>
      <translation>Sous-point</translation>
    </message>
    <message>
      <source>Sub-point: {}</source>
      <translation>Sous-point : {}</translation>
    </message>
    <message>
      <source>Sub-title</source>
      <translation>Sous-titre</translation>
    </message>
    <message>
      <source>Swing the current shape to and fro</source>
      <translation>Faire osciller la déformée</translation>
    </message>
    <message>
      <source>Text</source>
      <translation>Texte</translation>
    </message>
    <message>
      <source>That is not a usable file name.</source>
      <translation>Ce nom de fichier est inutilisable.</translation>
    </message>
    <message>
      <source>That is the source file. Choose another name.</source>
      <translation>C’est le fichier source. Choisissez un autre nom.</translation>
    </message>
    <message>
      <source>The chosen components of {} are written as untyped data: I-DEAS will offer no deformed shape or von Mises stress for them.</source>
      <translation>Les composantes choisies de {} sont écrites sans type : I-DEAS n’en donnera ni déformée ni contrainte de von Mises.</translation>
    </message>
    <message>
      <source>The file does not say. If the guess is wrong, choose the right kind.</source>
      <translation>Le fichier ne le dit pas. Si la supposition est fausse, choisissez le bon type.</translation>
    </message>
    <message>
      <source>The folder {} does not exist.</source>
      <translation>Le dossier {} n’existe pas.</translation>
    </message>
    <message>
      <source>The language changes the next time that Resuport starts.</source>
      <translation>La langue changera au prochain démarrage de Resuport.</translation>
    </message>
    <message>
      <source>The mesh is written all the same: {} cannot hold values without it.</source>
      <translation>Le maillage est écrit malgré tout : {} ne peut pas contenir de valeurs sans lui.</translation>
    </message>
    <message>
      <source>The model has no part yet</source>
      <translation>Le modèle n’a pas encore de partie</translation>
    </message>
    <message>
      <source>The model is taken to be plane: 0 is written for the out-of-plane terms of {}.</source>
      <translation>Le modèle est supposé plan : 0 est écrit pour les termes hors plan de {}.</translation>
    </message>
    <message>
      <source>The parts of {} lack the cells that smaller groups also have, so that none is drawn twice: {}.</source>
      <translation>Les parties de {} n’ont pas les mailles communes avec des groupes plus petits, pour qu’aucune ne soit dessinée deux fois : {}.</translation>
    </message>
    <message>
      <source>The region names nodes only, so fields on cells ({} of them) are written on every cell.</source>
      <translation>La zone ne nomme que des nœuds : les champs par éléments (il y en a {}) sont écrits sur toutes les mailles.</translation>
    </message>
    <message>
      <source>The results of {} are matched to the mesh by rank, as Code_Aster numbers a MED mesh; {} of the mesh differ from their ranks.</source>
      <translation>Les résultats de {} sont rapportés au maillage par rang, comme Code_Aster numérote un maillage MED ; le rang diffère pour {} du maillage.</translation>
    </message>
    <message>
      <source>The sub-title has {}, left blank: {}.</source>
      <translation>Le sous-titre contient {}, sans effet : {}.</translation>
    </message>
    <message>
      <source>The sub-title loses {}: {} fit.</source>
      <translation>Le sous-titre perd {} : il en tient {}.</translation>
    </message>
    <message>
      <source>The view now shows exactly what will be written.</source>
      <translation>La vue montre maintenant exactement ce qui sera écrit.</translation>
    </message>
    <message>
      <source>The viewer's time is the mode number of each of the {}.</source>
      <translation>Le temps du visualiseur est le numéro de mode de chacun des {}.</translation>
    </message>
    <message>
      <source>The viewer's time is the {} of each of the {}, as their own values do not make one increasing series.</source>
      <translation>Le temps du visualiseur est le {} de chacun des {}, car leurs valeurs ne forment pas une suite croissante.</translation>
    </message>
    <message>
      <source>There are {} meshes. Check that this is the one you want.</source>
      <translation>Il y a {} maillages. Vérifiez que c’est le bon.</translation>
    </message>
    <message>
      <source>There is no 3D view: {}.
Choosing and exporting work as usual.</source>
      <translation>Il n’y a pas de vue 3D : {}.
Les choix et l’export fonctionnent normalement.</translation>
    </message>
    <message>
      <source>These choices cannot be exported.</source>
      <translation>Ces choix ne peuvent pas être exportés.</translation>
    </message>
    <message>
      <source>This file has no mesh. Add the file that holds it.</source>
      <translation>Ce fichier n’a pas de maillage. Ajoutez celui qui le contient.</translation>
    </message>
    <message>
      <source>This file holds values but no mesh to draw.</source>
      <translation>Ce fichier contient des valeurs, mais aucun maillage à dessiner.</translation>
    </message>
    <message>
      <source>This format is binary.</source>
      <translation>Ce format est binaire.</translation>
    </message>
    <message>
      <source>This result has no displacement</source>
      <translation>Ce résultat n’a pas de déplacement</translation>
    </message>
    <message>
      <source>This source has no field on this mesh. The mesh alone can be exported.</source>
      <translation>Cette source n’a aucun champ sur ce maillage. Le maillage seul peut être exporté.</translation>
    </message>
    <message>
      <source>This source has no steps to choose from.</source>
      <translation>Cette source n’a pas de pas à choisir.</translation>
    </message>
    <message>
      <source>Through</source>
      <translation>À travers</translation>
    </message>
    <message>
      <source>Tick groups, type labels, or pick in the view.</source>
      <translation>Cochez des groupes, tapez des numéros ou cliquez dans la vue.</translation>
    </message>
    <message>
      <source>Tick the steps that go out, or type them. Click a row to see it.</source>
      <translation>Cochez ou tapez les pas à exporter. Cliquez sur une ligne pour la voir.</translation>
    </message>
    <message>
      <source>Tick what goes out. Click a field or a component to see it.</source>
      <translation>Cochez ce qui est exporté. Cliquez sur un champ ou une composante pour l’afficher.</translation>
    </message>
    <message>
      <source>Time</source>
      <translation>Instant</translation>
    </message>
    <message>
      <source>To repeat this export on another result</source>
      <translation>Pour refaire cet export sur un autre résultat</translation>
    </message>
    <message>
      <source>To the ticked groups, or to all cells if none is ticked</source>
      <translation>Aux groupes cochés, ou à toutes les mailles si aucun ne l’est</translation>
    </message>
    <message>
      <source>Transient</source>
      <translation>Transitoire</translation>
    </message>
    <message>
      <source>Try the sa&amp;mple</source>
      <translation>Essayer l’e&amp;xemple</translation>
    </message>
    <message>
      <source>Try the sample</source>
      <translation>Essayer l’exemple</translation>
    </message>
    <message>
      <source>Units: {}. They are never converted.</source>
      <translation>Unités : {}. Elles ne sont jamais converties.</translation>
    </message>
    <message>
      <source>Unknown</source>
      <translation>Inconnue</translation>
    </message>
    <message>
      <source>Use this command</source>
      <translation>Utiliser cette commande</translation>
    </message>
    <message>
      <source>Usual view</source>
      <translation>Vue habituelle</translation>
    </message>
    <message>
      <source>Values only on: {}</source>
      <translation>Valeurs seulement sur : {}</translation>
    </message>
    <message>
      <source>Version</source>
      <translation>Version</translation>
    </message>
    <message>
      <source>Version 4 rounds the coordinates of {} to six digits.</source>
      <translation>La version 4 arrondit à six chiffres les coordonnées de {}.</translation>
    </message>
    <message>
      <source>View</source>
      <translation>Vue</translation>
    </message>
    <message>
      <source>What lies past column 80 on {} is ignored, as Code_Aster ignores it.</source>
      <translation>Ce qui dépasse la colonne 80 sur {} est ignoré, comme le fait Code_Aster.</translation>
    </message>
    <message>
      <source>When the mesh and the results are in different files</source>
      <translation>Quand le maillage et les résultats sont dans des fichiers différents</translation>
    </message>
    <message>
      <source>Which program will read the file?</source>
      <translation>Quel programme lira le fichier ?</translation>
    </message>
    <message>
      <source>Whole mesh, values only on a part</source>
      <translation>Tout le maillage, valeurs sur une partie</translation>
    </message>
    <message>
      <source>With components unticked, I-DEAS sees untyped data: no deformed shape, and no von Mises stress.</source>
      <translation>Avec des composantes décochées, I-DEAS voit des données sans type : ni déformée, ni contrainte de von Mises.</translation>
    </message>
    <message>
      <source>Within</source>
      <translation>Tolérance</translation>
    </message>
    <message>
      <source>Write the mesh too</source>
      <translation>Écrire aussi le maillage</translation>
    </message>
    <message>
      <source>Wrote {} in {}: {}, {} s.</source>
      <translation>Écrit : {} dans {} ({}, {} s).</translation>
    </message>
    <message>
      <source>a name has at most 40 plain characters, and Gmsh cuts it at a blank</source>
      <translation>un nom a 40 caractères simples au plus, et Gmsh le coupe au premier blanc</translation>
    </message>
    <message>
      <source>a table key has four capitals, all distinct</source>
      <translation>une clé de table a quatre majuscules, sans doublon</translation>
    </message>
    <message>
      <source>about {}</source>
      <translation>environ {}</translation>
    </message>
    <message>
      <source>absolute</source>
      <translation>absolu</translation>
    </message>
    <message>
      <source>acceleration</source>
      <translation>accélération</translation>
    </message>
    <message>
      <source>all cells</source>
      <translation>toutes les mailles</translation>
    </message>
    <message>
      <source>and {} more</source>
      <translation>et {} autres</translation>
    </message>
    <message>
      <source>at Gauss points</source>
      <translation>aux points de Gauss</translation>
    </message>
    <message>
      <source>at cell nodes</source>
      <translation>aux nœuds des mailles</translation>
    </message>
    <message>
      <source>at nodes</source>
      <translation>aux nœuds</translation>
    </message>
    <message>
      <source>auto</source>
      <translation>auto</translation>
    </message>
    <message>
      <source>auto ×{}</source>
      <translation>auto ×{}</translation>
    </message>
    <message>
      <source>beam and shell forces</source>
      <translation>efforts généralisés</translation>
    </message>
    <message>
      <source>beam and shell strain</source>
      <translation>déformations généralisées</translation>
    </message>
    <message>
      <source>beam stress</source>
      <translation>contraintes de poutre</translation>
    </message>
    <message>
      <source>buckling</source>
      <translation>de flambement</translation>
    </message>
    <message>
      <source>bytes</source>
      <translation>octets</translation>
    </message>
    <message>
      <source>cell</source>
      <translation>maille</translation>
    </message>
    <message>
      <source>cell group {}</source>
      <translation>groupe de mailles {}</translation>
    </message>
    <message>
      <source>cell nodes</source>
      <translation>nœuds</translation>
    </message>
    <message>
      <source>cell {}</source>
      <translation>maille {}</translation>
    </message>
    <message>
      <source>cells</source>
      <translation>mailles</translation>
    </message>
    <message>
      <source>cells drawn at their mean</source>
      <translation>mailles colorées par leur moyenne</translation>
    </message>
    <message>
      <source>complex</source>
      <translation>complexe</translation>
    </message>
    <message>
      <source>component {}</source>
      <translation>composante {}</translation>
    </message>
    <message>
      <source>displacement</source>
      <translation>déplacement</translation>
    </message>
    <message>
      <source>elastic energy</source>
      <translation>énergie élastique</translation>
    </message>
    <message>
      <source>equivalent mechanical strain</source>
      <translation>déformations mécaniques équivalentes</translation>
    </message>
    <message>
      <source>equivalent strain</source>
      <translation>déformations équivalentes</translation>
    </message>
    <message>
      <source>equivalent stress</source>
      <translation>contraintes équivalentes</translation>
    </message>
    <message>
      <source>error estimate</source>
      <translation>estimation d’erreur</translation>
    </message>
    <message>
      <source>extreme beam stress</source>
      <translation>contraintes extrêmes de poutre</translation>
    </message>
    <message>
      <source>field {}</source>
      <translation>champ {}</translation>
    </message>
    <message>
      <source>frequencies</source>
      <translation>fréquences</translation>
    </message>
    <message>
      <source>frequency</source>
      <translation>harmonique</translation>
    </message>
    <message>
      <source>frequency {}</source>
      <translation>fréquence {}</translation>
    </message>
    <message>
      <source>greatest of {} sub-points</source>
      <translation>le plus fort des {} sous-points</translation>
    </message>
    <message>
      <source>heat flux</source>
      <translation>flux de chaleur</translation>
    </message>
    <message>
      <source>inelastic strain</source>
      <translation>déformations anélastiques</translation>
    </message>
    <message>
      <source>internal variables</source>
      <translation>variables internes</translation>
    </message>
    <message>
      <source>it was switched off with --no-3d</source>
      <translation>elle est désactivée par --no-3d</translation>
    </message>
    <message>
      <source>kB</source>
      <translation>ko</translation>
    </message>
    <message>
      <source>kinetic energy</source>
      <translation>énergie cinétique</translation>
    </message>
    <message>
      <source>load factors</source>
      <translation>charges critiques</translation>
    </message>
    <message>
      <source>mechanical strain</source>
      <translation>déformations mécaniques</translation>
    </message>
    <message>
      <source>mesh {}</source>
      <translation>maillage {}</translation>
    </message>
    <message>
      <source>modal</source>
      <translation>modal</translation>
    </message>
    <message>
      <source>mode number {}</source>
      <translation>numéro de mode {}</translation>
    </message>
    <message>
      <source>modulus</source>
      <translation>module</translation>
    </message>
    <message>
      <source>no mesh</source>
      <translation>sans maillage</translation>
    </message>
    <message>
      <source>no step at {}; the nearest are {} and {}</source>
      <translation>aucun pas pour {} ; les plus proches sont {} et {}</translation>
    </message>
    <message>
      <source>no step at {}; the nearest is {}</source>
      <translation>aucun pas pour {} ; le plus proche est {}</translation>
    </message>
    <message>
      <source>no step is chosen</source>
      <translation>aucun pas n’est choisi</translation>
    </message>
    <message>
      <source>no step with {}; the nearest are {} and {}</source>
      <translation>aucun pas de {} ; les plus proches sont {} et {}</translation>
    </message>
    <message>
      <source>no step with {}; the nearest is {}</source>
      <translation>aucun pas de {} ; le plus proche est {}</translation>
    </message>
    <message>
      <source>no value</source>
      <translation>sans valeur</translation>
    </message>
    <message>
      <source>no {} labelled {}; nearest: {}</source>
      <translation>pas de {} de numéro {} ; au plus près : {}</translation>
    </message>
    <message>
      <source>no {} named {}; names here are like {}</source>
      <translation>pas de {} de nom {} ; les noms ressemblent ici à {}</translation>
    </message>
    <message>
      <source>no {}; choose from {}</source>
      <translation>pas de {} ; choisissez parmi {}</translation>
    </message>
    <message>
      <source>no {}; the nearest are {}</source>
      <translation>pas de {} ; les plus proches sont {}</translation>
    </message>
    <message>
      <source>nodal forces</source>
      <translation>forces nodales</translation>
    </message>
    <message>
      <source>node</source>
      <translation>nœud</translation>
    </message>
    <message>
      <source>node group {}</source>
      <translation>groupe de nœuds {}</translation>
    </message>
    <message>
      <source>node {}</source>
      <translation>nœud {}</translation>
    </message>
    <message>
      <source>nodes</source>
      <translation>nœuds</translation>
    </message>
    <message>
      <source>none</source>
      <translation>aucun</translation>
    </message>
    <message>
      <source>none of the chosen values can be written. {}</source>
      <translation>aucune des valeurs choisies ne peut être écrite. {}</translation>
    </message>
    <message>
      <source>not written</source>
      <translation>non écrit</translation>
    </message>
    <message>
      <source>order number</source>
      <translation>numéro d’ordre</translation>
    </message>
    <message>
      <source>order number {}</source>
      <translation>numéro d’ordre {}</translation>
    </message>
    <message>
      <source>per cell</source>
      <translation>par maille</translation>
    </message>
    <message>
      <source>pressure</source>
      <translation>pression</translation>
    </message>
    <message>
      <source>rank</source>
      <translation>rang</translation>
    </message>
    <message>
      <source>reactions</source>
      <translation>réactions</translation>
    </message>
    <message>
      <source>relative</source>
      <translation>relatif</translation>
    </message>
    <message>
      <source>result {}</source>
      <translation>résultat {}</translation>
    </message>
    <message>
      <source>scrambled by the solver: do not use</source>
      <translation>mélangé par le solveur : à éviter</translation>
    </message>
    <message>
      <source>static</source>
      <translation>statique</translation>
    </message>
    <message>
      <source>strain</source>
      <translation>déformations</translation>
    </message>
    <message>
      <source>strain energy</source>
      <translation>énergie de déformation</translation>
    </message>
    <message>
      <source>stress</source>
      <translation>contraintes</translation>
    </message>
    <message>
      <source>stress on the skin</source>
      <translation>contraintes de peau</translation>
    </message>
    <message>
      <source>stress or section forces</source>
      <translation>contraintes ou efforts</translation>
    </message>
    <message>
      <source>sub-point {} of {}</source>
      <translation>sous-point {} sur {}</translation>
    </message>
    <message>
      <source>temperature</source>
      <translation>température</translation>
    </message>
    <message>
      <source>the cut mesh is empty: choose a cell group, or some cells</source>
      <translation>le maillage restreint est vide : choisissez un groupe de mailles ou des mailles</translation>
    </message>
    <message>
      <source>the region is empty: choose a group, or some nodes or cells</source>
      <translation>la zone est vide : choisissez un groupe, des nœuds ou des mailles</translation>
    </message>
    <message>
      <source>there is nothing to write: no mesh and no field</source>
      <translation>il n’y a rien à écrire : ni maillage ni champ</translation>
    </message>
    <message>
      <source>this kind of display has no OpenGL</source>
      <translation>ce type d’affichage n’a pas OpenGL</translation>
    </message>
    <message>
      <source>time {}</source>
      <translation>l’instant {}</translation>
    </message>
    <message>
      <source>times</source>
      <translation>instants</translation>
    </message>
    <message>
      <source>total energy</source>
      <translation>énergie totale</translation>
    </message>
    <message>
      <source>transient</source>
      <translation>transitoire</translation>
    </message>
    <message>
      <source>velocity</source>
      <translation>vitesse</translation>
    </message>
    <message>
      <source>von Mises (derived)</source>
      <translation>von Mises (calculée)</translation>
    </message>
    <message>
      <source>{} (a guess)</source>
      <translation>{} (supposition)</translation>
    </message>
    <message>
      <source>{} (from the file)</source>
      <translation>{} (d’après le fichier)</translation>
    </message>
    <message>
      <source>{} already exists. Replace it?</source>
      <translation>{} existe déjà. Le remplacer ?</translation>
    </message>
    <message>
      <source>{} and {}</source>
      <translation>{} et {}</translation>
    </message>
    <message>
      <source>{} and {} more</source>
      <translation>{} et {} autres</translation>
    </message>
    <message>
      <source>{} cell</source>
      <translation>{} maille</translation>
    </message>
    <message>
      <source>{} cell group</source>
      <translation>{} groupe de mailles</translation>
    </message>
    <message>
      <source>{} cell groups</source>
      <translation>{} groupes de mailles</translation>
    </message>
    <message>
      <source>{} cells</source>
      <translation>{} mailles</translation>
    </message>
    <message>
      <source>{} changed, as {}: {}.</source>
      <translation>Modification de {}, car {} : {}.</translation>
    </message>
    <message>
      <source>{} chosen step</source>
      <translation>{} pas choisi</translation>
    </message>
    <message>
      <source>{} chosen steps</source>
      <translation>{} pas choisis</translation>
    </message>
    <message>
      <source>{} component name</source>
      <translation>{} nom de composante</translation>
    </message>
    <message>
      <source>{} component names</source>
      <translation>{} noms de composante</translation>
    </message>
    <message>
      <source>{} could not be checked on {} of a shell. It is right only if the study first extracted one layer: Code_Aster stores cell-node values with sub-points cut short and in the wrong cells.</source>
      <translation>{} n’a pas pu être vérifié sur {} de coque. Il n’est juste que si l’étude a d’abord extrait une couche : Code_Aster stocke les valeurs aux nœuds des mailles à sous-points tronquées et dans les mauvaises mailles.</translation>
    </message>
    <message>
      <source>{} dataset</source>
      <translation>{} dataset</translation>
    </message>
    <message>
      <source>{} datasets</source>
      <translation>{} datasets</translation>
    </message>
    <message>
      <source>{} field</source>
      <translation>{} champ</translation>
    </message>
    <message>
      <source>{} field name</source>
      <translation>{} nom de champ</translation>
    </message>
    <message>
      <source>{} field names</source>
      <translation>{} noms de champ</translation>
    </message>
    <message>
      <source>{} fields</source>
      <translation>{} champs</translation>
    </message>
    <message>
      <source>{} group</source>
      <translation>{} groupe</translation>
    </message>
    <message>
      <source>{} group name</source>
      <translation>{} nom de groupe</translation>
    </message>
    <message>
      <source>{} group names</source>
      <translation>{} noms de groupe</translation>
    </message>
    <message>
      <source>{} groups</source>
      <translation>{} groupes</translation>
    </message>
    <message>
      <source>{} has no point positions on {}; x, y, z give the centre.</source>
      <translation>{} n’a pas la position de ses points sur {} ; x, y, z donnent le centre.</translation>
    </message>
    <message>
      <source>{} has no sub-points on {}, and is written there as it is.</source>
      <translation>{} n’a pas de sous-points sur {}, et y est écrit tel quel.</translation>
    </message>
    <message>
      <source>{} has no value on {}; level 3 must write 0 there.</source>
      <translation>{} n’a pas de valeur sur {} ; le niveau 3 doit y écrire 0.</translation>
    </message>
    <message>
      <source>{} has no {}; I-DEAS needs the whole set, so 0 is written for them.</source>
      <translation>{} n’a pas {} ; I-DEAS exige la série complète, et 0 est donc écrit à leur place.</translation>
    </message>
    <message>
      <source>{} has the components DX, DY, DZ, so I-DEAS will call it a displacement.</source>
      <translation>{} a les composantes DX, DY, DZ : I-DEAS le présentera comme un déplacement.</translation>
    </message>
    <message>
      <source>{} in no part of the model left out.</source>
      <translation>Le modèle écarte {} qu’il ne contient pas.</translation>
    </message>
    <message>
      <source>{} integer field</source>
      <translation>{} champ entier</translation>
    </message>
    <message>
      <source>{} integer fields</source>
      <translation>{} champs entiers</translation>
    </message>
    <message>
      <source>{} is averaged over the {} of each cell, on {}; peaks are lowered.</source>
      <translation>{} est moyenné sur les {} de chaque maille, pour {} ; les pics sont atténués.</translation>
    </message>
    <message>
      <source>{} is complex: its real and imaginary parts are written as {} and {}.</source>
      <translation>{} est complexe : ses parties réelle et imaginaire sont écrites sous {} et {}.</translation>
    </message>
    <message>
      <source>{} is left out on {} to which the source gives two different values.</source>
      <translation>{} est écarté sur {} où la source donne deux valeurs différentes.</translation>
    </message>
    <message>
      <source>{} is left out on {} with no sub-point {}.</source>
      <translation>{} est écarté sur {} sans sous-point {}.</translation>
    </message>
    <message>
      <source>{} is left out on {} with sub-points, which {} cannot hold. Choose one sub-point to export it.</source>
      <translation>{} est écarté sur {} à sous-points, que {} ne peut pas contenir. Choisissez un sous-point pour l’exporter.</translation>
    </message>
    <message>
      <source>{} is left out on {}: Code_Aster stores cell-node values with sub-points cut short and in the wrong cells. Use the Gauss-point field instead.</source>
      <translation>{} est écarté sur {} : Code_Aster tronque les champs ELNO à sous-points et les range dans les mauvaises mailles. Utilisez le champ aux points de Gauss.</translation>
    </message>
    <message>
      <source>{} is left out on {}: {} holds no values at {}.</source>
      <translation>{} est écarté sur {} : {} ne contient pas de valeurs aux {}.</translation>
    </message>
    <message>
      <source>{} is left out: it has no value on the nodes or cells that are written.</source>
      <translation>{} est écarté : il n’a aucune valeur sur les nœuds ou les mailles écrits.</translation>
    </message>
    <message>
      <source>{} is named as {}, but its format is {}.</source>
      <translation>{} porte un nom de fichier {}, mais son format est {}.</translation>
    </message>
    <message>
      <source>{} is not a number</source>
      <translation>{} n’est pas un nombre</translation>
    </message>
    <message>
      <source>{} is not a whole number, a range such as 4-9 or 1-99/5, first or last</source>
      <translation>{} n’est ni un entier, ni une plage comme 4-9 ou 1-99/5, ni first ou last</translation>
    </message>
    <message>
      <source>{} is not stored at {} of the {}.</source>
      <translation>{} est absent de {} des {}.</translation>
    </message>
    <message>
      <source>{} is written as asked, but it is scrambled and wrong on {}: Code_Aster stores cell-node values with sub-points cut short and in the wrong cells. Use the Gauss-point field instead.</source>
      <translation>{} est écrit comme demandé, mais il est mélangé et faux sur {} : Code_Aster tronque les champs ELNO à sous-points et les range dans les mauvaises mailles. Utilisez le champ aux points de Gauss.</translation>
    </message>
    <message>
      <source>{} label</source>
      <translation>{} numéro</translation>
    </message>
    <message>
      <source>{} labels</source>
      <translation>{} numéros</translation>
    </message>
    <message>
      <source>{} lacks some components on {}; they may be written as 0.</source>
      <translation>{} n’a pas toutes ses composantes sur {} ; 0 peut être écrit à leur place.</translation>
    </message>
    <message>
      <source>{} later step</source>
      <translation>{} pas ultérieur</translation>
    </message>
    <message>
      <source>{} later steps</source>
      <translation>{} pas ultérieurs</translation>
    </message>
    <message>
      <source>{} left out, as {} has none: {}.</source>
      <translation>L’export écarte {}, car {} n’en a pas : {}.</translation>
    </message>
    <message>
      <source>{} left out, having no cell that is written: {}.</source>
      <translation>L’export écarte {} sans aucune maille écrite : {}.</translation>
    </message>
    <message>
      <source>{} left out, having none of the chosen components: {}.</source>
      <translation>L’export écarte {} sans aucune des composantes choisies : {}.</translation>
    </message>
    <message>
      <source>{} left out, with their values: {} has no such type.</source>
      <translation>L’export écarte {}, valeurs comprises : {} n’a pas ce type.</translation>
    </message>
    <message>
      <source>{} left out: the mesh is one part.</source>
      <translation>L’export écarte {} : le maillage forme une seule partie.</translation>
    </message>
    <message>
      <source>{} left out: the {} format holds a mesh only.</source>
      <translation>L’export écarte {} : le format {} ne contient qu’un maillage.</translation>
    </message>
    <message>
      <source>{} left out: {} has no place for groups.</source>
      <translation>L’export écarte {} : {} n’a pas de groupes.</translation>
    </message>
    <message>
      <source>{} lies on cells of several dimensions, and is split into {}.</source>
      <translation>{} porte sur des mailles de plusieurs dimensions ; il est scindé en {}.</translation>
    </message>
    <message>
      <source>{} line</source>
      <translation>{} ligne</translation>
    </message>
    <message>
      <source>{} lines</source>
      <translation>{} lignes</translation>
    </message>
    <message>
      <source>{} more file</source>
      <translation>{} autre fichier</translation>
    </message>
    <message>
      <source>{} more files</source>
      <translation>{} autres fichiers</translation>
    </message>
    <message>
      <source>{} node</source>
      <translation>{} nœud</translation>
    </message>
    <message>
      <source>{} node group</source>
      <translation>{} groupe de nœuds</translation>
    </message>
    <message>
      <source>{} node groups</source>
      <translation>{} groupes de nœuds</translation>
    </message>
    <message>
      <source>{} nodes</source>
      <translation>{} nœuds</translation>
    </message>
    <message>
      <source>{} notice</source>
      <translation>{} avis</translation>
    </message>
    <message>
      <source>{} notices</source>
      <translation>{} avis</translation>
    </message>
    <message>
      <source>{} object name</source>
      <translation>{} nom d’objet</translation>
    </message>
    <message>
      <source>{} object names</source>
      <translation>{} noms d’objet</translation>
    </message>
    <message>
      <source>{} of another kind stepped over: {}.</source>
      <translation>La lecture saute {} d’un autre type : {}.</translation>
    </message>
    <message>
      <source>{} of free text between datasets stepped over.</source>
      <translation>La lecture saute {} de texte libre entre les datasets.</translation>
    </message>
    <message>
      <source>{} of mesh {} cannot be read: Code_Aster has no such type.</source>
      <translation>Impossible de lire {} du maillage {} : Code_Aster n’a pas ce type.</translation>
    </message>
    <message>
      <source>{} of no field's step cannot be exported.</source>
      <translation>Impossible d’exporter {}, sans lien avec le pas d’un champ.</translation>
    </message>
    <message>
      <source>{} of {}</source>
      <translation>{} de {}</translation>
    </message>
    <message>
      <source>{} of {} cells</source>
      <translation>mailles : {} sur {}</translation>
    </message>
    <message>
      <source>{} of {} ticked.</source>
      <translation>Cochés : {} sur {}.</translation>
    </message>
    <message>
      <source>{} passage</source>
      <translation>{} passage</translation>
    </message>
    <message>
      <source>{} passages</source>
      <translation>{} passages</translation>
    </message>
    <message>
      <source>{} renamed after their labels, as {}.</source>
      <translation>L’export renomme {} d’après leur numéro, car {}.</translation>
    </message>
    <message>
      <source>{} step</source>
      <translation>{} pas</translation>
    </message>
    <message>
      <source>{} steps</source>
      <translation>{} pas</translation>
    </message>
    <message>
      <source>{} steps match the {}; all of them are written.</source>
      <translation>{} pas correspondent à {} ; tous sont écrits.</translation>
    </message>
    <message>
      <source>{} sub-points</source>
      <translation>{} sous-points</translation>
    </message>
    <message>
      <source>{} unknown variable</source>
      <translation>{} variable inconnue</translation>
    </message>
    <message>
      <source>{} unknown variables</source>
      <translation>{} variables inconnues</translation>
    </message>
    <message>
      <source>{} variable name</source>
      <translation>{} nom de variable</translation>
    </message>
    <message>
      <source>{} variable names</source>
      <translation>{} noms de variable</translation>
    </message>
    <message>
      <source>{} with real values written unchanged: {}.</source>
      <translation>Valeurs réelles écrites telles quelles pour {} : {}.</translation>
    </message>
    <message>
      <source>{} with their own displacement axes: vectors there are exported as stored, in those axes, and the axes are not.</source>
      <translation>{} avec un repère de déplacement propre : les vecteurs y sont exportés tels quels, dans ce repère, qui n’est pas exporté.</translation>
    </message>
    <message>
      <source>{} written as reals of {} digits: {}.</source>
      <translation>Écriture de {} en réels à {} chiffres : {}.</translation>
    </message>
    <message>
      <source>{} written as {}, without their last nodes: {} has no such type.</source>
      <translation>Écriture de {} en {}, sans les derniers nœuds : {} n’a pas ce type.</translation>
    </message>
    <message>
      <source>{} {} cell</source>
      <translation>{} maille {}</translation>
    </message>
    <message>
      <source>{} {} cells</source>
      <translation>{} mailles {}</translation>
    </message>
    <message>
      <source>{}: the disk is full. Nothing was written, and any earlier file is untouched</source>
      <translation>{} : le disque est plein. Rien n’a été écrit, et tout fichier antérieur est intact</translation>
    </message>
    <message>
      <source>{}: the file has changed since it was opened; open it again</source>
      <translation>{} : le fichier a changé depuis son ouverture ; rouvrez-le</translation>
    </message>
    <message>
      <source>{}: the file is cut short: its copy stopped early, or the solver is still writing it</source>
      <translation>{} : le fichier est tronqué : sa copie s’est arrêtée, ou le solveur l’écrit encore</translation>
    </message>
    <message>
      <source>{}: the file is empty</source>
      <translation>{} : le fichier est vide</translation>
    </message>
    <message>
      <source>{}: this is not a MED file, an I-DEAS universal file or a Code_Aster mesh</source>
      <translation>{} : ce n’est ni un fichier MED, ni un fichier universel I-DEAS, ni un maillage Code_Aster</translation>
    </message>
  </context>
</TS>