(** Maps from terms, and lists of weighted terms in which equal terms are added up. *)
From Surely Require Import Prelude.

Definition multiplier : Z := 48271.
Definition modulus : Z := 2147483647.

Fixpoint hash (t : term) : Z :=
  match t with
  | Var x => Z.of_nat x
  | Fun f ts => fold_left (fun h u => (h * multiplier + hash u) * multiplier mod modulus)%Z ts
                          (Z.of_nat (S f))
  end.

(** * Maps *)
Section Maps.
Context {A : Type}.

(** A search tree. The order of the hashes keeps it shallow, and no proof depends on it. *)
Inductive term_map :=
  Empty | Node (left : term_map) (h : Z) (key : term) (a : A) (right : term_map).

Fixpoint entries (m : term_map) : list (A * term) :=
  match m with Empty => [] | Node l _ key a r => entries l ++ (a, key) :: entries r end.

Fixpoint find_hashed (h : Z) (t : term) (m : term_map) : option A :=
  match m with
  | Empty => None
  | Node l k key a r =>
      if (h =? k)%Z && term_eqb t key then Some a
      else find_hashed h t (if (h <? k)%Z then l else r)
  end.
Definition find_term (t : term) : term_map -> option A := find_hashed (hash t) t.

(** [join] gets the old value and the new one, if the term is there already. *)
Fixpoint insert (join : A -> A -> A) (h : Z) (t : term) (new : A) (m : term_map) : term_map :=
  match m with
  | Empty => Node Empty h t new Empty
  | Node l k key a r =>
      if (h =? k)%Z && term_eqb t key then Node l k key (join a new) r
      else if (h <? k)%Z then Node (insert join h t new l) k key a r
      else Node l k key a (insert join h t new r)
  end.

Definition map_of (join : A -> A -> A) (l : list (A * term)) : term_map :=
  fold_left (fun m e => insert join (hash (snd e)) (snd e) (fst e) m) l Empty.
(** Of two entries for one term, the later counts. *)
Definition latest := map_of (fun _ new => new).

Lemma find_term_entry t m a : find_term t m = Some a -> In (a, t) (entries m).
Proof using.
  unfold find_term. induction m as [| l IHl k key b r IHr]; simpl; [easy |].
  destruct (_ && _) eqn:E.
  - apply andb_true_iff in E as [_ ->%term_eqb_eq]. intros [= ->]. apply in_elt.
  - rewrite in_app_iff. simpl. destruct (_ <? _)%Z; auto.
Qed.

Lemma map_of_all (Good : A -> Prop) join l : (forall a b, Good a -> Good b -> Good (join a b)) ->
  Forall (fun e => Good (fst e)) l -> Forall (fun e => Good (fst e)) (entries (map_of join l)).
Proof using.
  intros Hjoin Hl. unfold map_of.
  generalize (Forall_nil _ : Forall (fun e => Good (fst e)) (entries Empty)). generalize Empty.
  induction Hl as [| [new t] l Hnew _ IH]; intros m Hm; [assumption |]. apply IH. simpl in *.
  induction m as [| lm IHl k key a rm IHr]; simpl; [auto |].
  apply Forall_app in Hm as [Hlm [Ha Hrm]%Forall_cons_iff].
  destruct (_ && _); [| destruct (_ <? _)%Z]; apply Forall_app; auto.
  split; [| constructor; simpl]; auto.
Qed.
End Maps.
Arguments term_map : clear implicits.

(** * Weighted terms *)

Definition add_weights (p q : Q) : Q := reduce (p + q).
Definition merged (d : dist) : dist := entries (map_of add_weights d).
Definition scaled (c : Q) (d : dist) : dist := map (fun b => (c * fst b, snd b)) d.
(** The sum of some lists, each with a factor. *)
Definition mixture (parts : list (Q * dist)) : dist :=
  merged (flat_map (fun part => scaled (fst part) (snd part)) parts).

Definition nonneg_weights {A} (d : list (Q * A)) : Prop := Forall (fun b => 0 <= fst b) d.

Lemma expect_insert h t p m F :
  expect (entries (insert add_weights h t p m)) F == expect (entries m) F + p * F t.
Proof.
  unfold expect. induction m as [| l IHl k key a r IHr]; simpl; [ring |].
  destruct (_ && _) eqn:E; [| destruct (_ <? _)%Z]; simpl; rewrite !sum_app; simpl.
  - apply andb_true_iff in E as [_ ->%term_eqb_eq]. unfold add_weights. rewrite reduce_eq. ring.
  - rewrite IHl. ring.
  - rewrite IHr. ring.
Qed.

Lemma expect_merged d F : expect (merged d) F == expect d F.
Proof.
  transitivity (expect (entries Empty) F + expect d F); [| apply Qplus_0_l].
  unfold merged, map_of. generalize (@Empty Q).
  induction d as [|[p t] d IH]; intros m; cbn [fold_left]; [| rewrite IH, expect_insert];
    unfold expect; simpl; ring.
Qed.

Lemma expect_mixture parts F :
  expect (mixture parts) F == sum (fun part => fst part * expect (snd part) F) parts.
Proof.
  unfold mixture. rewrite expect_merged. unfold expect, scaled. rewrite sum_flat_map.
  apply sum_ext. intros part _. rewrite sum_map, <- sum_scale. apply sum_ext. intros. simpl. ring.
Qed.

Lemma mixture_nonneg parts :
  (forall c d, In (c, d) parts -> 0 <= c /\ nonneg_weights d) -> nonneg_weights (mixture parts).
Proof.
  intros H. apply (map_of_all (Qle 0)).
  - intros p q Hp Hq. unfold add_weights. rewrite reduce_eq. lra.
  - apply Forall_forall. intros b ([c d] & [Hc Hd]%H & (b' & <- & Hb)%in_map_iff)%in_flat_map.
    apply Qmult_le_0_compat; [assumption | exact (proj1 (Forall_forall _ _) Hd b' Hb)].
Qed.

Lemma weighted_le {A} (d : list (Q * A)) F G : nonneg_weights d ->
  (forall p a, In (p, a) d -> F a <= G a) ->
  sum (fun b => fst b * F (snd b)) d <= sum (fun b => fst b * G (snd b)) d.
Proof.
  intros Hd H. apply sum_le. intros [p a] Hb. rewrite !(Qmult_comm (fst _)).
  apply Qmult_le_compat_r; [eauto | exact (proj1 (Forall_forall _ _) Hd _ Hb)].
Qed.

Lemma weighted_nonneg d F : nonneg_weights d -> (forall t, 0 <= F t) -> 0 <= expect d F.
Proof.
  intros Hd HF. apply sum_nonneg. intros b Hb.
  apply Qmult_le_0_compat; [exact (proj1 (Forall_forall _ _) Hd b Hb) | apply HF].
Qed.
